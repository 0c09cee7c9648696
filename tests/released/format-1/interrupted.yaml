name: interrupted
datasets: [{name: interrupted, files: readings.parquet, resolutions: 2h}]
model: {iterations: 300, width: 8, depth: 1, batch: 16, distil: false}
resources: {cpus: 1}
evaluate: {baselines: false}
sample: {days: 0}
checkpoint_seconds: 0
