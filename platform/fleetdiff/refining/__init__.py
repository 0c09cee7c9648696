"""From half-hourly means to minutes, one step after another."""
