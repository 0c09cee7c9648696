# The study that the cluster's jobs run and retrain: see docs/studies.md for every setting.
# FLEETDIFF_STORE is an s3:// folder that every node can reach, since nodes share no disk.
name: cluster
datasets:
  - name: homes
    files: ${FLEETDIFF_STORE}/meters/*
model:
  minutes: 15
evaluate:
  baselines: false
sample:
  days: 10000
out: ${FLEETDIFF_STORE}/scenarios
checkpoints: ${FLEETDIFF_STORE}/checkpoints
