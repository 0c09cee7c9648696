"""Readings, complete days and their split, the calendar, weather and scaling."""
