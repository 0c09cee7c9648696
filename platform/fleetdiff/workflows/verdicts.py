"""Keep an evaluation with its model, so that whoever uses the model learns of it."""

from collections.abc import Mapping

from fleetdiff.evaluation.evaluate import Evaluation
from fleetdiff.tracking import registry
from fleetdiff.tracking.runs import Run
from fleetdiff.tracking.tags import AUC, GRADE, VERDICT

SCORES = "test/"  # the prefix of an evaluation's figures among a run's metrics


def tag_verdict(version: registry.Version, evaluation: Evaluation) -> None:
    verdict, auc = evaluation.verdict, evaluation.synthetic.auc.value
    registry.tag(version, {AUC: f"{auc:.3f}", GRADE: verdict.grade, VERDICT: verdict.headline})


def log_evaluation(version: registry.Version, evaluation: Evaluation, page: str) -> None:
    run = Run(version.run_id)
    run.log_metrics((0, {SCORES + name: value for name, value in evaluation.metrics().items()}))
    run.log_files({"report.html": page.encode()})
    run.tag(verdict=evaluation.verdict.headline)
    tag_verdict(version, evaluation)


def logged_scores(metrics: Mapping[str, float]) -> dict[str, float]:
    return {k.removeprefix(SCORES): v for k, v in metrics.items() if k.startswith(SCORES)}
