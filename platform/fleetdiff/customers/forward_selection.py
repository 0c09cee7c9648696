"""Least squares on only those columns that matter."""

import numpy as np

EVIDENCE = 5  # the t squared that an effect needs, besides 2 log(how many were tried)


def selected_slopes(
    x: np.ndarray, targets: np.ndarray, weights: np.ndarray, strict: bool
) -> np.ndarray:
    """Slopes [column, target, any] by forward selection, for `targets` [row, target, any].

    An effect that chance could explain is left out, since it would only blur the customers.
    """
    rows, root = len(x), np.sqrt(weights)[:, None]
    x = (x - np.average(x, 0, weights)) * root
    slopes = np.zeros((x.shape[1], *targets.shape[1:]))
    for number, y in enumerate((targets - np.average(targets, 0, weights)).swapaxes(0, 1) * root):
        # Neighbouring times of day move together, so a profile counts as a few values, not many.
        freedom = min(y.shape[1], 4)
        needed = strict * (1 + (EVIDENCE + 2 * np.log(max(x.shape[1], 1)) - 1) / freedom**0.5)
        left, rest, chosen = x.copy(), y.copy(), list[int]()
        while len(chosen) < min(x.shape[1], rows - 1):
            norms = np.square(left).sum(axis=0)
            gains = np.square(left.T @ rest).sum(axis=1) / np.maximum(norms, 1e-300)
            gains[norms <= 1e-9 * np.square(x).sum(axis=0)] = 0
            best = int(gains.argmax())
            error = (np.square(rest).sum() - gains[best]) / max(rows - len(chosen) - 2, 1)
            if gains[best] <= needed * error + 1e-9:
                break
            axis = left[:, [best]] / np.sqrt(norms[best])
            left, rest = left - axis @ (axis.T @ left), rest - axis @ (axis.T @ rest)
            chosen.append(best)
        slopes[chosen, number] = np.linalg.lstsq(x[:, chosen], y, rcond=None)[0]
    return slopes
