# Low Carbon London (UK Power Networks), as in the paper: homes on the standard tariff.
# Unpack the 168 CSV files into data/london, then: fleetdiff run conf/london.yaml
name: london
datasets:
  - name: london
    files: data/london
    read:
      where: {stdorToU: Std}   # leaves out the homes on the time-of-use trial
    resolutions: [30min, 1h]
model:
  preset: standard             # `paper` is the published configuration, and needs a GPU
