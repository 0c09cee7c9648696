# Ray, MLflow on PostgreSQL, and S3-compatible storage on one machine: see docs/deployment.md.
# Secrets come from deploy/.env, which git ignores. Ports are published on loopback only.
name: fleetdiff

x-fleetdiff: &fleetdiff
  image: fleetdiff:cpu
  pull_policy: never
  init: true
  restart: unless-stopped
  shm_size: 2gb # Ray leaves it unused unless its object store is told to fit
  stop_grace_period: 30s

x-storage: &storage
  AWS_ENDPOINT_URL: http://storage:9000
  AWS_DEFAULT_REGION: us-east-1
  AWS_ACCESS_KEY_ID: fleetdiff
  AWS_SECRET_ACCESS_KEY: ${STORAGE_SECRET:?set it in deploy/.env}

x-node: &node
  <<: *storage
  FLEETDIFF_STORE: s3://fleetdiff
  MLFLOW_TRACKING_URI: http://mlflow:5000
  RAY_AUTH_TOKEN: ${RAY_AUTH_TOKEN:?set it in deploy/.env}

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: mlflow
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in deploy/.env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username mlflow
      interval: 3s
      retries: 20

  storage:
    image: rustfs/rustfs:1.0.1
    restart: unless-stopped
    environment:
      RUSTFS_ACCESS_KEY: fleetdiff
      RUSTFS_SECRET_KEY: ${STORAGE_SECRET:?set it in deploy/.env}
    ports: ["127.0.0.1:9000:9000"]
    volumes: ["storage:/data"]
    healthcheck:
      test: curl --fail --silent http://127.0.0.1:9000/health
      interval: 3s
      retries: 20

  bucket:
    <<: *fleetdiff
    restart: "no"
    environment: *storage
    command:
      - python
      - -c
      - |
        import boto3
        bucket = boto3.resource("s3").Bucket("fleetdiff")
        if bucket.creation_date is None:
            bucket.create()
    depends_on:
      storage: { condition: service_healthy }

  mlflow:
    <<: *fleetdiff
    command: mlflow server --host 0.0.0.0 --workers 2 --allowed-hosts mlflow:*,localhost:*,127.0.0.1:*
    environment:
      <<: *storage
      MLFLOW_ARTIFACTS_DESTINATION: s3://fleetdiff/mlflow
      MLFLOW_BACKEND_STORE_URI: postgresql+psycopg2://mlflow:${POSTGRES_PASSWORD}@postgres/mlflow
      MLFLOW_SERVER_ENABLE_JOB_EXECUTION: "false"
    ports: ["127.0.0.1:5000:5000"]
    healthcheck:
      test: wget --quiet --output-document - http://127.0.0.1:5000/health
      interval: 3s
      retries: 40
    depends_on:
      postgres: { condition: service_healthy }
      bucket: { condition: service_completed_successfully }

  head:
    <<: *fleetdiff
    command: ray start --block --head --num-cpus 0 --dashboard-host 0.0.0.0 --object-store-memory 1500000000
    environment: *node
    ports: ["127.0.0.1:8265:8265"] # the dashboard and the Jobs API, behind RAY_AUTH_TOKEN
    volumes: ["./study.yaml:/app/deploy/study.yaml:ro"]
    depends_on:
      mlflow: { condition: service_healthy }

  worker:
    <<: *fleetdiff
    command: ray start --block --address head:6379 --object-store-memory 1500000000
    environment: *node
    depends_on: [head]
    # For a GPU, add `image: fleetdiff:cuda` and `gpus: all`.

  # Once a model is registered: docker compose -f deploy/compose.yaml up -d serve
  serve:
    <<: *fleetdiff
    profiles: [serve]
    command: fleetdiff serve homes --host 0.0.0.0
    environment:
      RAY_DEFAULT_OBJECT_STORE_MAX_MEMORY_BYTES: "1500000000"
      FLEETDIFF_TOKEN: ${FLEETDIFF_TOKEN:?set it in deploy/.env}
      MLFLOW_TRACKING_URI: http://mlflow:5000
    ports: ["127.0.0.1:8000:8000"]
    depends_on:
      mlflow: { condition: service_healthy }

volumes:
  postgres:
  storage:
