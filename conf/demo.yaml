# The study that `fleetdiff demo` runs. Copy it to start your own; docs/studies.md has every setting.
#   fleetdiff run conf/demo.yaml
name: demo
datasets:
  - name: demo
    simulated: true            # for your own readings, replace this line with `files: meters.csv`
    resolutions: [30min, 1h]   # one model each, side by side: demo-30min and demo-1h
model:
  preset: quick                # `standard` is larger, and trains for 10 minutes
  minutes: 1.25
evaluate:
  baselines: false             # true also fits a GMM, a t-copula, a VAE and a WGAN to compare with
sample:
  days: 2000
out: fleetdiff-demo            # gets MODEL/vN/report.html and MODEL/vN/days/
