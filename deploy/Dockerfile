# One image for Ray's head and workers, the MLflow server and `fleetdiff serve`.
# From the repository's root:
#   docker build -f deploy/Dockerfile -t fleetdiff:cpu --build-arg TORCH_INDEX .
#   docker build -f deploy/Dockerfile -t fleetdiff:cuda --build-arg DEVICE=cuda .
ARG DEVICE=cpu

FROM python:3.11-slim-bookworm AS base
ENV PIP_NO_CACHE_DIR=1 PIP_ROOT_USER_ACTION=ignore
# KubeRay's health probes call wget.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends wget \
    && rm -rf /var/lib/apt/lists/*
COPY constraints.txt /tmp/constraints.txt

FROM base AS torch-cpu
# An index of PyTorch's CPU wheels. Without one the image works too, but carries CUDA's libraries.
ARG TORCH_INDEX
RUN pip install -c /tmp/constraints.txt --no-deps ${TORCH_INDEX:+--index-url "$TORCH_INDEX"} torch

# The default wheel brings its own CUDA libraries. The host needs only the NVIDIA driver.
FROM base AS torch-cuda
RUN pip install -c /tmp/constraints.txt torch
ENV NVIDIA_DRIVER_CAPABILITIES=compute,utility

FROM torch-${DEVICE}
RUN --mount=type=bind,target=/source \
    pip install -c /tmp/constraints.txt "/source[serve,cluster]"
# Without ray_bootstrap_config.yaml, a Ray head asks the clouds' metadata addresses where it runs.
RUN useradd --create-home --uid 1000 fleetdiff \
    && echo '{}' > /home/fleetdiff/ray_bootstrap_config.yaml
WORKDIR /app
COPY jobs jobs
ENV FLEETDIFF_HOME=/home/fleetdiff/state \
    MLFLOW_DISABLE_TELEMETRY=true \
    RAY_AUTH_MODE=token \
    RAY_USAGE_STATS_ENABLED=0
USER 1000:1000
CMD ["fleetdiff", "--help"]
