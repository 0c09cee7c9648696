"""Meters over a calendar: lasting customers, shared weather and correlated days."""
