"""A linear layer along the first axis. With few features, long rows suit a CPU's vectors best."""

import torch
from torch import nn


class Pointwise(nn.Linear):
    def forward(self, x: torch.Tensor) -> torch.Tensor:
        columns = x.flatten(1)
        if self.bias is None:
            return (self.weight @ columns).view(-1, *x.shape[1:])
        return torch.addmm(self.bias[:, None], self.weight, columns).view(-1, *x.shape[1:])
