# Retrains every night. RayCronJob is alpha in KubeRay 1.7, behind a feature gate that is off by
# default. Without that gate, use retrain-cronjob.yaml instead.
apiVersion: ray.io/v1
kind: RayCronJob
metadata:
  name: fleetdiff-retrain
spec:
  schedule: "30 2 * * *"
  jobTemplate:
    clusterSelector:
      ray.io/cluster: fleetdiff
    activeDeadlineSeconds: 21600
    entrypoint: timeout 5h python jobs/retrain.py deploy/study.yaml
