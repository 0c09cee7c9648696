"""Policy: studies, tuning, retraining, and filling output folders."""
