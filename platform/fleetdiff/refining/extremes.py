"""A day's floor and peak. They are drawn before its steps, which would else stray past both."""

import torch
from torch import nn

from fleetdiff.diffusion.networks.pointwise import Pointwise
from fleetdiff.refining.levels import compressed, expanded, snapped
from fleetdiff.refining.mixture import Mixture, starting_at
from fleetdiff.refining.outline import Outline

WIDTH, REACH = 32, 0.3
RANKED_MEANS = (0, 0.04, 0.12, 0.35, 0.88, 0.96, 0.98, 1)  # shares of the way through a day's
LOG_SCALES = (-4, -3, -2.5, -2, -2, -1)  # of the components, at the start of training
MARGIN = 0.1  # by which the floor may lie above the lowest mean, since means guide loosely


class Extremes(nn.Module):
    def __init__(self, figures: int) -> None:
        super().__init__()
        self.hidden = Pointwise(figures + 2 * len(RANKED_MEANS), WIDTH)
        self.out = starting_at(Pointwise(WIDTH, 3 * 2 * len(LOG_SCALES)), 2 * LOG_SCALES)

    def forward(self, outline: Outline, customer: torch.Tensor) -> Mixture:
        """[component, 2, day], of their compressed power."""
        places = [round(share * (len(outline.means) - 1)) for share in RANKED_MEANS]
        means = compressed(outline.means.sort(dim=0).values[places])
        _, floor, low, peak, high, highest = compressed(outline.usual)
        hidden = self.hidden(torch.cat([customer, (means - floor).tanh(), means - peak]))
        logits, moves, log_scales = self.out(nn.functional.silu(hidden)).unflatten(0, (3, 2, -1))
        floors = torch.stack([floor, floor, floor, means[0], means[0], 0 * floor])
        peaks = torch.stack([highest, peak, low, high, means[-1], peak])
        centres = torch.stack([floors, peaks]) + REACH * moves
        return Mixture(*(each.transpose(0, 1) for each in (logits, centres, log_scales)))


def draw_extremes(
    mixture: Mixture, outline: Outline, uniform: torch.Tensor, normal: torch.Tensor
) -> tuple[torch.Tensor, torch.Tensor]:
    """The floor and the peak [day], from `uniform` [4, day] and `normal` [2, day]."""
    known, means, limits = outline.known, outline.sharp_means, outline.usual[[0, -1]]
    levels = snapped(snapped(mixture.draw(uniform[:2], normal), 0), compressed(limits[1]))
    floor, peak = expanded(levels).clamp(*limits)
    # On a day that is partly measured, each extreme may as well lie in that part.
    measured = known.nan_to_num().count_nonzero(0)
    is_drawn = uniform[2:] * (measured + known.isnan().sum(0)) >= measured
    floor, peak = floor.where(is_drawn[0], torch.inf), peak.where(is_drawn[1], -torch.inf)
    floor = torch.vstack([floor, known.nan_to_num(torch.inf), means + MARGIN * means.abs()]).amin(0)
    return floor, torch.vstack([floor, peak, known.nan_to_num(-torch.inf), means]).amax(0)
