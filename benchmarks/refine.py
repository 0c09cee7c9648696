"""Score `fill` from half hours to minutes, on days that the model never saw.

python $FLEETDIFF_SHARED/tools/yardstick.py split READINGS split
fleetdiff train split/train.parquet --name minutes --minutes 20
python benchmarks/refine.py minutes split
"""

import argparse
import json
import os
import runpy
from pathlib import Path

import numpy as np
import pandas as pd

import fleetdiff


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model")
    parser.add_argument("split", type=Path, help="the folder that `yardstick.py split` wrote")
    given = parser.parse_args()
    yardstick = runpy.run_path(str(Path(os.environ["FLEETDIFF_SHARED"], "tools", "yardstick.py")))
    model, days_of = fleetdiff.load_model(given.model), yardstick["complete_days"]
    held, train = (pd.read_parquet(given.split / f"{n}.parquet") for n in ("heldout", "train"))
    means = held.groupby(["meter_id", held["timestamp"].dt.floor("30min")])["kw"].mean()
    # Meter by meter, since their years differ and `fill` would draw all that lie between.
    filled = [model.fill(rows.reset_index()) for _, rows in means.groupby("meter_id")]
    real = days_of(held)
    drawn = days_of(pd.concat(filled)).loc[real.index].to_numpy()
    coarse = means.to_numpy().reshape(len(real), -1)
    figures = yardstick["score_days"](drawn, real.to_numpy(), days_of(train).to_numpy()) | {
        "flat_daily_peak": coarse.max(axis=1).mean() / real.max(axis=1).mean(),
        "means_changed_kw": np.abs(drawn.reshape(*coarse.shape, -1).mean(axis=2) - coarse).max(),
    }
    print(json.dumps(figures, indent=2, default=float))


if __name__ == "__main__":
    main()
