"""Ray: start-up, training, tuning and sampling actors."""
