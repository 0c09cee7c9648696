"""Meter ids come from users' files. These keep them text in spreadsheets, scripts and paths."""

import re
from collections.abc import Sequence

_PLAIN = re.compile(r"[A-Za-z][A-Za-z_-]{0,40}[0-9][A-Za-z0-9_-]{0,20}")
_RENAMED = "renamed"


def spreadsheet_text(text: str) -> str:
    """An apostrophe stops a spreadsheet from running the text as a formula."""
    return f"'{text}" if re.match(r"['\t\r\n]|\s*[=+\-@]", text) else text


def element_names(meter_ids: Sequence[str]) -> list[str]:
    """Names that no tool reads as a number, a missing value, a command or a path.

    A plain id such as `meter-0042` is kept. Names stay distinct when case is ignored.
    """
    taken: set[str] = set()
    names = []
    for index, meter_id in enumerate(meter_ids):
        folded = meter_id.lower()
        if _PLAIN.fullmatch(meter_id) and folded not in taken and not folded.startswith(_RENAMED):
            taken.add(folded)
            names.append(meter_id)
        else:
            names.append(f"{_RENAMED}{index}_{re.sub(r'[^A-Za-z0-9]+', '_', meter_id)[:24]}")
    return names
