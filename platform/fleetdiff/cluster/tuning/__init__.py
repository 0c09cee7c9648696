"""Sweeps over a model's shape with Ray Tune."""
