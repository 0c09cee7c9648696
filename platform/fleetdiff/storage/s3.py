"""The connection to S3 or a compatible store, set up by the usual AWS variables."""

import os
from functools import cache

from pyarrow import fs

S3_SCHEME = "s3://"
S3_ADVICE = "Check the bucket's name, AWS_ENDPOINT_URL and the AWS credentials."
CONNECT_SECONDS = 10
STALL_SECONDS = 60


def s3_filesystem(bucket: str) -> fs.S3FileSystem:
    endpoint = os.environ.get("AWS_ENDPOINT_URL_S3") or os.environ.get("AWS_ENDPOINT_URL")
    region = os.environ.get("AWS_REGION") or os.environ.get("AWS_DEFAULT_REGION")
    return _connect(bucket, endpoint or None, region)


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
