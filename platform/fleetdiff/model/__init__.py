"""A trained model: its card, its folder, its conditioning, and the pipeline from noise to kW."""
