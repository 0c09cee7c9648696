# Retrains every night on the cluster of cluster.yaml. A night without new data trains nothing.
apiVersion: batch/v1
kind: CronJob
metadata:
  name: fleetdiff-retrain
spec:
  schedule: "30 2 * * *"
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      backoffLimit: 0 # held readings would only be held again
      activeDeadlineSeconds: 21600
      template:
        spec:
          restartPolicy: Never
          securityContext:
            runAsNonRoot: true
            seccompProfile: { type: RuntimeDefault }
          containers:
            - name: submit
              image: fleetdiff:cpu
              # The deadline above ends this pod alone, and the job would go on on the head.
              command: [ray, job, submit, --, timeout, 5h, python, jobs/retrain.py, deploy/study.yaml]
              env:
                - name: RAY_API_SERVER_ADDRESS
                  value: http://fleetdiff-head-svc:8265
                - name: RAY_AUTH_TOKEN
                  valueFrom:
                    secretKeyRef: { name: fleetdiff-ray, key: auth_token }
              resources:
                limits: { cpu: 500m, memory: 512Mi }
