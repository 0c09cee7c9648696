# An autoscaling cluster for training and sampling. With no job running, only the head is up.
# It needs the secrets `fleetdiff` and `fleetdiff-ray` and the config map `fleetdiff-study`:
# see docs/deployment.md.
apiVersion: ray.io/v1
kind: RayCluster
metadata:
  name: fleetdiff
spec:
  rayVersion: 2.61.0
  authOptions:
    mode: token
    secretName: fleetdiff-ray
  enableInTreeAutoscaling: true
  autoscalerOptions:
    version: v2
    idleTimeoutSeconds: 120
  headGroupSpec:
    serviceType: ClusterIP
    rayStartParams:
      num-cpus: "0" # the head runs the jobs' drivers, and no trainer or sampler
    template:
      spec:
        securityContext: &unprivileged
          runAsNonRoot: true
          seccompProfile: { type: RuntimeDefault }
        containers:
          - name: head
            image: fleetdiff:cpu
            env:
              # Jobs ask for GPUs though none is up. Without the gpu group, remove this.
              - { name: FLEETDIFF_GPUS, value: "1" }
            envFrom: &settings
              - secretRef: { name: fleetdiff }
            resources:
              limits: { cpu: 2, memory: 8Gi }
            volumeMounts:
              - { name: study, mountPath: /app/deploy }
        volumes:
          - name: study
            configMap: { name: fleetdiff-study }
  workerGroupSpecs:
    - groupName: gpu
      minReplicas: 0
      maxReplicas: 4
      template:
        spec:
          securityContext: *unprivileged
          tolerations:
            - { key: nvidia.com/gpu, operator: Exists, effect: NoSchedule }
          containers:
            - name: worker
              image: fleetdiff:cuda
              envFrom: *settings
              resources:
                limits: { cpu: 6, memory: 24Gi, nvidia.com/gpu: 1 }
    - groupName: cpu
      minReplicas: 0
      maxReplicas: 8
      template:
        spec:
          securityContext: *unprivileged
          containers:
            - name: worker
              image: fleetdiff:cpu
              envFrom: *settings
              resources:
                limits: { cpu: 4, memory: 8Gi }
