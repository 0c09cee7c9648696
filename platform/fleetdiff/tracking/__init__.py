"""Runs, metrics and registered models: the only code that imports MLflow."""
