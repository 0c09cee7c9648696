version: 1
name: released
datasets:
- name: quick
  files:
  - readings.parquet
  read:
    channels:
    - import
    spike_factor: 6.0
    flat_hours: 24.0
    dead_days: 30
  weather: weather.csv
  holidays: GB
  model:
    preset: quick
    rate: 0.008
    tail: fitted
    distil: true
- name: standard
  files:
  - readings.parquet
  attributes: attributes.csv
- name: paper
  files:
  - readings.parquet
  read:
    channels:
    - import
  resolutions:
  - 2h
  model:
    preset: paper
    iterations: 200
    rate: 0.003
model:
  iterations: 600
  folding: 2
  width: 16
  depth: 1
  batch: 64
  seed: 1
split:
  validation: 0.08
  test: 0.08
  unseen_meters: 0.04
  seed: 0
resources:
  workers: 1
  cpus: 1
  gpus: 0.0
evaluate:
  baselines: false
  baseline_minutes: 1.0
sample:
  days: 0
  seed: 0
out: reports
checkpoint_seconds: 30.0
tune:
  folding:
  - 2
  - 4
  depth:
  - 1
  width:
  - 16
  rate:
  - 0.01
  trials: 2
  minutes: 1.0
  stop_early: true
  tolerance: 0.0
retrain:
  minutes: 1.0
  warm_start: true
  recent_dates: 28
  min_days: 100
  gates:
    min_gain: 0.0
    max_auc: 1.0
    daily_peak: 0.05
    daily_energy: 0.05
    energy_spread: 0.1
    keep_months: true
    min_novelty: 0.8
