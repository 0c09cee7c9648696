"""Synthetic load, heat-pump and PV scenarios learned from electricity meter data."""
