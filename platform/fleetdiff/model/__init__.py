"""A trained generator of days: scaling, conditions, calibration, save and load."""
