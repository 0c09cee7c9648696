"""The denoisers: the paper's, and the conditioned transformer of the other presets."""
