"""The distribution of customers: their profiles, daily energy, copula and weather. No torch."""
