# WPuQ (Schlemminger et al., ISFH), as in the paper: heat pumps, the substation and the PV plant.
# Needs the hdf5 extra. Put the one-minute files in data/wpuq, then: fleetdiff run conf/wpuq.yaml
name: wpuq
datasets:
  - name: wpuq-heat-pump
    files: &files data/wpuq/*_data_1min.hdf5
    read: {channels: heat_pump}
    resolutions: &resolutions [1min, 15min, 30min, 1h]
  - name: wpuq-transformer
    files: *files
    read: {meters: ES1}        # signed: negative while the district exports
    resolutions: *resolutions
  - name: wpuq-pv
    files: *files
    read: {channels: pv}       # the east, south and west inverters, as three meters
    resolutions: *resolutions
model:
  preset: standard             # `paper` is the published configuration, and needs a GPU
