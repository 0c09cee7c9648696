name: quick
datasets:
- name: quick
  files:
  - readings.parquet
  read:
    channels:
    - import
  resolutions: []
  weather: weather.csv
  from: quick
model:
  iterations: 5
  seed: 0
resources:
  workers: 1
