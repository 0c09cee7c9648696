"""Meters over a calendar: lasting traits, shared weather and day-to-day memory."""
