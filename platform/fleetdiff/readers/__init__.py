"""Files and frames to readings (kW, UTC), daily weather and attributes of meters."""
