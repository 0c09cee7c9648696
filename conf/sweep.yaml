# fleetdiff tune conf/sweep.yaml
# Tries foldings and depths, and writes the best to conf/sweep-tuned.yaml. See docs/tuning.md.
name: sweep
datasets:
  - name: homes
    files: meters.csv       # your readings; relative to the working directory
model:
  preset: standard          # the winner trains with this, for the preset's full time
tune:
  folding: [12, 24, 48]      # steps per token; those that do not divide the day are skipped
  depth: [2, 4]
  # width: [96, 128, 192]
  # rate: [0.003, 0.006]
  minutes: 2                # of each trial
  tolerance: 0.01           # the cheapest trial within this much of the best AUC wins
