# Runs the study once on the cluster of cluster.yaml: train, evaluate, register, sample.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: fleetdiff-study
spec:
  clusterSelector:
    ray.io/cluster: fleetdiff
  activeDeadlineSeconds: 21600
  entrypoint: timeout 5h python jobs/run.py deploy/study.yaml
