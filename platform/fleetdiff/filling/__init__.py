"""Real meters made whole: gaps filled, coarse readings refined, and their future drawn."""
