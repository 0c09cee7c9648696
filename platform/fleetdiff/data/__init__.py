"""Readings, complete days and their split, the calendar, scaling and augmentation."""
