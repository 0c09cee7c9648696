"""Meter files to readings (kW, UTC), and readings to complete days."""
