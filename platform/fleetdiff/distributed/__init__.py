"""Ray: the session, resources, Train, Tune, Data and the sampling actors."""
