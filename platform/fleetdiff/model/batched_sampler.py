"""Run a sampler over many days, so that no day depends on the days drawn with it."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import torch

from fleetdiff.diffusion.denoiser import Network, denoiser
from fleetdiff.diffusion.precision import fast_dtype
from fleetdiff.diffusion.samplers import ancestral, dpm_solver, euler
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
        """Scaled days from standard normal noise [day, channel, step].

        Rounding depends on a batch's shape and on the threads that share it. So every batch is
        filled up to one size, and has one thread.
        """
        size, days = self.size, np.empty(noise.shape, np.float32)

        def fill(first: int) -> None:
            rows = np.minimum(np.arange(first, first + size), len(noise) - 1)
            drawn = self._batch(noise[rows], features[rows], rng[rows])
            days[first : first + size] = drawn[: len(noise) - first]

        _on_single_threads(fill, range(0, len(noise), size))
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


def _on_single_threads(work: Callable[[int], None], items: range) -> None:
    threads = torch.get_num_threads()
    if threads == 1:
        for item in items:
            work(item)
        return
    try:  # a pool for each call, since a lasting one would not survive a fork
        with ThreadPoolExecutor(threads, initializer=torch.set_num_threads, initargs=(1,)) as pool:
            list(pool.map(work, items))
    finally:
        torch.set_num_threads(threads)
