"""What a sweep tries, and what is recorded and written of it."""
