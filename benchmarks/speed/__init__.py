"""How fast fleetdiff samples, writes and trains, beside how fast the machine multiplies."""
