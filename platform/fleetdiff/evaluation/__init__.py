"""How far to trust synthetic data: metrics, leak checks, planning figures, reports."""
