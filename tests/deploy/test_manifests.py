import json
import re
from pathlib import Path

import jsonschema
import pytest
import yaml

DEPLOY = Path(__file__).parents[2] / "deploy"
MANIFESTS = [yaml.safe_load(file.read_text()) for file in sorted(DEPLOY.glob("kubernetes/*.yaml"))]
RAY_MANIFESTS = {item["kind"]: item for item in MANIFESTS if item["apiVersion"] == "ray.io/v1"}
COMPOSE = yaml.safe_load((DEPLOY / "compose.yaml").read_text())


def strict(schema):
    """Kubernetes drops a key that it does not know, so the schemas as they are allow a typo."""
    if not isinstance(schema, dict):
        return schema
    schema = {key: strict(value) for key, value in schema.items()}
    if schema.get("type") == "object" and "properties" in schema:
        schema.setdefault("additionalProperties", False)
    return schema


@pytest.mark.parametrize("kind", ["RayCluster", "RayCronJob", "RayJob", "RayService"])
def test_a_manifest_follows_the_kuberay_schema(shared, kind):
    schema = strict(json.loads((shared / "kuberay" / f"{kind}.json").read_text()))
    validator = jsonschema.Draft7Validator(schema)
    manifest = RAY_MANIFESTS[kind]
    validator.validate(manifest)
    assert not validator.is_valid(manifest | {"spec": manifest["spec"] | {"misspelt": 1}})


def test_every_ray_cluster_needs_a_token_and_has_no_outside_address():
    service = RAY_MANIFESTS["RayService"]["spec"]
    for cluster in (RAY_MANIFESTS["RayCluster"]["spec"], service["rayClusterConfig"]):
        assert cluster["authOptions"]["mode"] == "token"
        assert cluster["headGroupSpec"]["serviceType"] == "ClusterIP"


def test_both_schedules_run_the_same_command():
    cron_job = next(item for item in MANIFESTS if item["kind"] == "CronJob")
    (container,) = cron_job["spec"]["jobTemplate"]["spec"]["template"]["spec"]["containers"]
    entrypoint = RAY_MANIFESTS["RayCronJob"]["spec"]["jobTemplate"]["entrypoint"]
    assert " ".join(container["command"]) == f"ray job submit -- {entrypoint}"


def test_every_job_has_a_deadline():
    cron_job = next(item for item in MANIFESTS if item["kind"] == "CronJob")
    jobs = [RAY_MANIFESTS["RayJob"]["spec"], RAY_MANIFESTS["RayCronJob"]["spec"]["jobTemplate"]]
    for job in (*jobs, cron_job["spec"]["jobTemplate"]["spec"]):
        assert job["activeDeadlineSeconds"] > 5 * 3600
    assert all(job["entrypoint"].startswith("timeout 5h ") for job in jobs)


def test_rays_object_store_fits_in_composes_shared_memory():
    for name in ("head", "worker"):
        service = COMPOSE["services"][name]
        store = int(re.search(r"--object-store-memory (\d+)", service["command"])[1])
        assert store < 0.95 * int(service["shm_size"].removesuffix("gb")) * 2**30


def test_compose_publishes_on_loopback_and_holds_no_secret():
    for service in COMPOSE["services"].values():
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", []))
        for name, value in service["environment"].items():
            if re.search("SECRET|PASSWORD|TOKEN", name):
                assert re.fullmatch(r"\$\{\w+:\?.*\}", value), name


def test_the_image_copies_only_files_that_are_there_and_let_in():
    copied = re.findall(r"^COPY (\S+)", (DEPLOY / "Dockerfile").read_text(), re.MULTILINE)
    let_in = re.findall(r"^!(.+)", (DEPLOY / "Dockerfile.dockerignore").read_text(), re.MULTILINE)
    assert set(copied) <= set(let_in)
    assert [name for name in let_in if not (DEPLOY.parent / name).exists()] == []
