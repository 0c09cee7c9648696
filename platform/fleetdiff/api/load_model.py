"""Load a model into this process."""

from fleetdiff.model.model import Model, ModelLike
from fleetdiff.tracking import resolve


def load_model(model: ModelLike) -> Model:
    """Load a model into this process. No cluster is started.

    Parameters
    ----------
    model : str, path or Model
        A registered name (`homes` for its champion, `homes@latest`, `homes/3`), a model folder
        (local or s3://) or a `Model`.

    Returns
    -------
    Model
        A `Model` is returned as it is. Any other draws on the CPU.
    """
    return resolve.load_model(model)
