"""Checks for training data showing through: copying and membership inference."""
