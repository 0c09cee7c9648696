"""The paper's four baselines, behind the same small interface as the model."""
