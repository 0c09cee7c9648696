"""The connection to S3 or a compatible store, set up by the usual AWS variables and file."""

import configparser
import os
import re
from functools import cache

from pyarrow import fs

from fleetdiff.errors import InputError

S3_SCHEME = "s3://"
S3_ADVICE = "Check the bucket's name, AWS_ENDPOINT_URL and the AWS credentials."
CONNECT_SECONDS = 10
STALL_SECONDS = 60


def s3_filesystem(bucket: str) -> fs.S3FileSystem:
    endpoint = os.environ.get("AWS_ENDPOINT_URL_S3") or os.environ.get("AWS_ENDPOINT_URL")
    region = os.environ.get("AWS_REGION") or os.environ.get("AWS_DEFAULT_REGION")
    if not endpoint:
        endpoint, profile_region = _configured()
        region = region or (profile_region if endpoint else None)
    return _connect(bucket, endpoint, region)


def _configured() -> tuple[str | None, str | None]:
    """The profile's endpoint and region in AWS's config file, where Arrow does not look."""
    file = os.path.expanduser(os.environ.get("AWS_CONFIG_FILE") or "~/.aws/config")  # noqa: PTH111
    name = os.environ.get("AWS_PROFILE") or os.environ.get("AWS_DEFAULT_PROFILE") or "default"
    parser = configparser.RawConfigParser(strict=False)
    try:
        parser.read(file, "utf-8-sig")
    except (configparser.Error, UnicodeError):
        raise InputError(
            f"{file}: not an AWS config file. Mend it, or set AWS_ENDPOINT_URL."
        ) from None
    sections = {" ".join(title.split()): dict(values) for title, values in parser.items()}
    profile = sections.get(f"profile {name}") or sections.get(name, {})
    ignoring = os.environ.get("AWS_IGNORE_CONFIGURED_ENDPOINT_URLS")
    if (ignoring or profile.get("ignore_configured_endpoint_urls", "")).lower() == "true":
        return None, None
    of_s3 = sections.get(f"services {profile.get('services')}", {}).get("s3", "")
    nested = re.search(r"endpoint_url\s*=\s*(\S+)", of_s3)
    return nested[1] if nested else profile.get("endpoint_url") or None, profile.get("region")


@cache
def _connect(bucket: str, endpoint: str | None, region: str | None) -> fs.S3FileSystem:
    # Only Amazon is asked where a bucket lies: a private store's bucket names stay private.
    region = region or ("us-east-1" if endpoint else fs.resolve_s3_region(bucket))
    return fs.S3FileSystem(
        endpoint_override=endpoint,
        region=region,
        connect_timeout=CONNECT_SECONDS,
        request_timeout=STALL_SECONDS,
    )
