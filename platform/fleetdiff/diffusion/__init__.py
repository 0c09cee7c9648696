"""Noise schedules, losses, samplers and networks. It knows nothing of meters."""
