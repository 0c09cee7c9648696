# CoSSMic (Open Power System Data, household data), as in the paper: the homes' import and PV.
# Put the one-minute file in data/cossmic, then: fleetdiff run conf/cossmic.yaml
name: cossmic
datasets:
  - name: cossmic-load
    files: &file data/cossmic/household_data_1min_singleindex.csv
    read: {meters: "*residential*", channels: import}
    resolutions: &resolutions [1min, 15min, 30min, 1h]
  - name: cossmic-pv
    files: *file
    read: {meters: "*residential*", channels: pv}
    resolutions: *resolutions
model:
  preset: standard             # `paper` is the published configuration, and needs a GPU
