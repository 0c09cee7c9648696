"""From days to a model: presets, the loop, optimisers, early stopping and distillation."""
