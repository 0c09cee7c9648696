"""The denoisers: the paper's, and the masked network of the other presets."""
