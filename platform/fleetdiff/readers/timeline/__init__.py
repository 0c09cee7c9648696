"""From values and stamps as written to mean kW on one regular UTC timeline."""
