# fleetdiff retrain conf/retrain.yaml
# Safe to run every night. Apart from `minutes`, the values under `retrain` are the defaults.
# See docs/retraining.md.
name: nightly
datasets:
  - name: homes             # the registered model whose champion is challenged
    files: meters.csv       # old and new readings together; a pattern such as exports/*.csv works
    # weather: weather.csv  # needed if the champion was trained with weather
retrain:
  minutes: 3                # a warm start needs less time than a first training
  warm_start: true          # false trains afresh, which a change of folding, width or depth needs
  recent_dates: 28          # the latest dates are kept back to judge by, but at most half of the new
  min_days: 100             # days of all meters together; more dates are taken, or awaited, to reach it
  gates:
    min_gain: 0             # AUC by which the challenger must beat the champion
    max_auc: 0.95           # whatever the champion scores
    daily_peak: 0.05        # errors that pass even if the champion's are smaller
    daily_energy: 0.05
    energy_spread: 0.10
    fleet_peak: 0.10
    max_error: 0.25         # whatever the champion's errors; twice this for the spread
    keep_months: true       # it must have seen every month of the year that the champion has
    min_novelty: 0.8        # distance from training days, as a share of real days' distance
