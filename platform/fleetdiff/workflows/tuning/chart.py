"""A picture of each trial's quality against what it costs to sample from."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from fleetdiff.distributed.tune.trials import Trial, frontier
from fleetdiff.evaluation.reports.canvas import MUTED, REAL, SYNTHETIC, png
from fleetdiff.workflows.tuning.grid import described, differing


def chart(name: str, trials: Sequence[Trial], winner: Trial) -> bytes:
    best = frontier(trials)
    others = [trial for trial in trials if trial.outcome == "finished" and trial not in best]
    names = differing([trial.choice for trial in trials])

    def points(group: Sequence[Trial]) -> tuple[list[float], list[float]]:
        return [trial.cost for trial in group], [trial.auc for trial in group]

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        axes.plot(*points([winner]), "*", color=SYNTHETIC, ms=16, zorder=3, label="Winner")
        axes.plot(
            *points(best), "o-", color=REAL, drawstyle="steps-post", label="Best for its cost"
        )
        if others:
            axes.plot(*points(others), "o", color=MUTED, label="Other finished trials")
        for trial in best:  # below the line, where no other trial can lie
            axes.annotate(
                described({name: trial.choice[name] for name in names}),
                (trial.cost, trial.auc),
                xytext=(0, -16),
                textcoords="offset points",
                ha="center",
            )
        axes.margins(0.2)
        axes.set(
            title=f"{name}: quality against sampling cost",
            xlabel="Time to draw one day (ms)",
            ylabel="Classifier AUC on validation days (0.5 is best)",
        )
        figure.legend(loc="outside lower center", ncols=3)

    return png(draw, height_inches=4.5)
