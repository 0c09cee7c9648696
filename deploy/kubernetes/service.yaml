# Serves the champion of `homes` at http://fleetdiff-api-serve-svc:8000, on a cluster of its own.
# Clients show the FLEETDIFF_TOKEN of the secret `fleetdiff`.
apiVersion: ray.io/v1
kind: RayService
metadata:
  name: fleetdiff-api
spec:
  serveConfigV2: |
    applications:
      - name: fleetdiff
        import_path: fleetdiff.serving.deployment:application
        args:
          models: [homes]
          workers: 2 # cores of each replica
          queue: 64
        deployments:
          - name: Scenarios
            num_replicas: 2
  rayClusterConfig:
    rayVersion: 2.61.0
    authOptions:
      mode: token
      secretName: fleetdiff-ray
    enableInTreeAutoscaling: true
    headGroupSpec:
      serviceType: ClusterIP
      rayStartParams:
        num-cpus: "0"
      template:
        spec:
          securityContext: &unprivileged
            runAsNonRoot: true
            seccompProfile: { type: RuntimeDefault }
          containers:
            - name: head
              image: fleetdiff:cpu
              envFrom: &settings
                - secretRef: { name: fleetdiff }
              resources:
                limits: { cpu: 1, memory: 4Gi }
    workerGroupSpecs:
      - groupName: replicas
        replicas: 2
        minReplicas: 2
        maxReplicas: 8
        rayStartParams:
          num-cpus: "2" # the third core is the HTTP proxy's
        template:
          spec:
            securityContext: *unprivileged
            containers:
              - name: worker
                image: fleetdiff:cpu
                envFrom: *settings
                resources:
                  limits: { cpu: 3, memory: 4Gi }
