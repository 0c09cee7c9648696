"""Drawn values as the bytes of a reply. Nothing in them depends on when or where they were made."""

import json
from collections.abc import Mapping
from typing import Any

import pyarrow as pa
from pydantic_core import to_json

from fleetdiff.fleet.fleet import Fleet
from fleetdiff.model.request import Drawn


def encode_days(drawn: Drawn, heading: Mapping[str, Any], arrow: bool) -> bytes:
    if arrow:
        return _arrow(drawn.table(), heading)
    conditions = {name: values.tolist() for name, values in drawn.conditions.items()}
    return _json({**heading, "conditions": conditions, "kw": drawn.kw.tolist()})


def encode_fleet(fleet: Fleet, heading: Mapping[str, Any], arrow: bool) -> bytes:
    table = pa.concat_tables(table for part in range(fleet.parts) for table in fleet.tables(part))
    if arrow:
        return _arrow(table, heading)
    readings = table.to_pandas()
    groups = readings.groupby(["scenario", "meter_id", "channel"], observed=True, sort=False)["kw"]
    series = [
        {"scenario": int(scenario), "meter_id": meter, "channel": channel, "kw": kw.tolist()}
        for (scenario, meter, channel), kw in groups
    ]
    timestamps = [stamp.isoformat() for stamp in readings["timestamp"].drop_duplicates()]
    return _json({**heading, "timestamps": timestamps, "series": series})


def _json(reply: Mapping[str, Any]) -> bytes:
    return to_json(reply, inf_nan_mode="null")


def _arrow(table: pa.Table, heading: Mapping[str, Any]) -> bytes:
    table = table.replace_schema_metadata({"fleetdiff": json.dumps(heading)})
    buffer = pa.BufferOutputStream()
    with pa.ipc.new_stream(buffer, table.schema) as writer:
        writer.write_table(table)
    return bytes(buffer.getvalue().to_pybytes())
