"""The denoiser, its noise schedule, the samplers and the training loop."""
