"""`fleetdiff retrain` as a Ray job. It takes the same arguments: see docs/deployment.md."""

import sys

from fleetdiff.cli import main

if __name__ == "__main__":
    main(["retrain", *sys.argv[1:]])
