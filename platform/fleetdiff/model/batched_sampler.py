"""Run a sampler over many days, so that no day depends on the days drawn with it."""

import numpy as np
import torch

from fleetdiff.diffusion.denoiser import Network, denoiser
from fleetdiff.diffusion.precision import fast_dtype
from fleetdiff.diffusion.samplers import ancestral, dpm_solver, euler
from fleetdiff.model.batches import in_batches
from fleetdiff.model.request import BLOCK_DAYS
from fleetdiff.rng import CounterRNG

CPU_TOKENS, GPU_TOKENS = 1536, 2**14  # in a batch. On a CPU, what stays in the cache.
DETERMINISTIC = {"euler": euler, "dpm_solver": dpm_solver}


def batch_days(tokens: int, device: torch.device) -> int:
    """Every batch is padded to this. A GPU's divides a block, so that whole blocks need none."""
    if device.type == "cpu":
        return max(8, CPU_TOKENS // tokens // 8 * 8)
    return min(BLOCK_DAYS, 1 << (max(8, GPU_TOKENS // tokens).bit_length() - 1))


class BatchedSampler:
    def __init__(
        self, network: Network, method: str, sigmas: np.ndarray, tokens: int, on: str, fp32: bool
    ) -> None:
        """`tokens` is the number in a day, and `on` a device. `fp32` forgoes bfloat16."""
        self.method, self.sigmas, self.device = method, sigmas.tolist(), torch.device(on)
        self.network = network.to(self.device, torch.float32 if fp32 else fast_dtype(self.device))
        self.size = batch_days(tokens, self.device)

    def __call__(self, noise: np.ndarray, features: np.ndarray, rng: CounterRNG) -> np.ndarray:
        """Scaled days from standard normal noise [day, channel, step]."""
        days = np.empty(noise.shape, np.float32)
        in_batches(
            lambda rows: self._batch(noise[rows], features[rows], rng[rows]), days, self.size
        )
        return days

    @torch.inference_mode()
    def _batch(self, noise: np.ndarray, features: np.ndarray, rng: CounterRNG) -> np.ndarray:
        def tensor(values: np.ndarray) -> torch.Tensor:
            return torch.from_numpy(values).to(self.device, torch.float32)

        def fresh_noise(step: int) -> torch.Tensor:
            return tensor(rng.at(step).normal(noise[0].size)).view(noise.shape)

        denoise = denoiser(self.network, tensor(features))
        x = tensor(noise) * (1 + self.sigmas[0] ** 2) ** 0.5
        if self.method == "ancestral":
            return ancestral(denoise, x, self.sigmas, fresh_noise).cpu().numpy()
        return DETERMINISTIC[self.method](denoise, x, self.sigmas).cpu().numpy()
