"""What the standard channel names mean."""

IMPORT = "import"
EXPORT = "export"
PV = "pv"
NET = "net"

_GENERATION = {EXPORT, PV, "solar", "generation"}


def sign(channel: str) -> int:
    """-1 where a positive value is generation, and +1 where it is demand. `net` is signed."""
    return -1 if _GENERATION & set(channel.lower().split("_")) else 1
