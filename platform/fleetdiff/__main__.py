"""`python -m fleetdiff` is the `fleetdiff` command."""

from fleetdiff.cli import main

main()
