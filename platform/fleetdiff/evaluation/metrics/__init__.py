"""Figures that compare synthetic days and fleets with measured ones."""
