"""Known readings, written out in whatever layout a test describes."""

import re
from dataclasses import dataclass, field
from string import Formatter

import numpy as np
import pandas as pd

ZONE = "Europe/Berlin"
SPANS = {"winter": "2024-01-12", "spring": "2024-03-29", "autumn": "2024-10-25"}


@dataclass(frozen=True)
class Truth:
    """Three series, `a`, `b` and `c`, in kWh per interval over whole local days."""

    starts: pd.DatetimeIndex
    minutes: int
    kwh: dict[str, np.ndarray]

    @classmethod
    def of(cls, first="2024-01-12", minutes=60, days=4, seed=0, zone=ZONE):
        edges = pd.date_range(first, periods=days + 1, tz=zone)
        starts = pd.date_range(edges[0], edges[-1], freq=f"{minutes}min", inclusive="left")
        random = np.random.default_rng(seed)
        kwh = {name: random.integers(1, 900, len(starts)) / 1000 for name in "abc"}
        return cls(starts, minutes, kwh)

    def filled(self, template, decimal="."):
        """The template, filled in for each interval."""
        named = {name for _, name, _, _ in Formatter().parse(template) if name}
        named = {re.match(r"\w+", name)[0] for name in named}
        numbers, others = self._numbers(), self._others()
        columns = {name: others[name]() for name in named & others.keys()}
        for name in named & numbers.keys():
            texts = (f"{value:.6f}".rstrip("0").rstrip(".") for value in numbers[name].tolist())
            columns[name] = [text.replace(".", decimal) for text in texts]
        return [
            template.format(**{name: column[row] for name, column in columns.items()})
            for row in range(len(self.starts))
        ]

    def _numbers(self):
        forms = {"ab": self.kwh["a"] + self.kwh["b"]}
        for name, kwh in self.kwh.items():
            kw = kwh * 60 / self.minutes
            forms |= {name: kwh, f"{name}_kw": kw, f"{name}_wh": kwh * 1000, f"{name}_w": kw * 1000}
            forms |= {f"{name}_mwh": kwh / 1000, f"{name}_total": 5000 + kwh.cumsum()}
            forms |= {f"{name}_before": 5000 + kwh.cumsum() - kwh, f"{name}_minus": -kwh}
        return forms

    def _others(self):
        """A template names few of these, and times are slow to make."""
        starts, step = self.starts, pd.Timedelta(minutes=self.minutes)
        ends, watts = starts + step, self.kwh["a"] * 60 / self.minutes * 1000
        return {
            "start": starts.to_pydatetime,
            "end": ends.to_pydatetime,
            "last": lambda: (ends - pd.Timedelta(seconds=1)).to_pydatetime(),
            "end24": lambda: [end.replace("00:00", "24:00") for end in ends.strftime("%H:%M")],
            "iso": lambda: [start.isoformat() for start in starts],
            "iso_end": lambda: [end.isoformat() for end in ends],
            "utc": lambda: starts.tz_convert("UTC").to_pydatetime(),
            "unix": lambda: starts.as_unit("s").asi8.tolist(),
            "slot": lambda: list((starts - starts.normalize()) // step + 1),
            "hour": lambda: list((starts - starts.normalize()) // pd.Timedelta(hours=1) + 1),
            "quarter": lambda: list(starts.minute // 15 + 1),
            "row": lambda: range(1, len(starts) + 1),
            "a_grouped": lambda: [f"{w:,.0f}".replace(",", ".") + ",0" for w in watts],
            "a_spaced": lambda: [f"{w:,.0f}".replace(",", "\u202f") for w in watts],
        }

    def check(self, series, expression, skip=slice(None)):
        """`series` must hold exactly the sum of the named series, at the right instants."""
        kw = sum(self.kwh[name] for name in expression) * 60 / self.minutes
        np.testing.assert_array_equal(series.start, self.starts.as_unit("s").asi8[skip])
        np.testing.assert_allclose(series.kw, kw[skip], atol=1e-6)


@dataclass(frozen=True)
class Layout:
    """`row` is a template, of one line or several, filled in for each interval."""

    header: str
    row: str
    holds: dict[str, str] = field(default_factory=lambda: {"import": "a"})  # by [meter/]channel
    minutes: int = 60
    decimal: str = "."
    encoding: str = "utf-8"
    newest_first: bool = False
    footer: str = ""
    options: dict = field(default_factory=dict)
    skip: slice = field(default_factory=lambda: slice(None))

    def text(self, truth):
        rows = truth.filled(self.row, self.decimal)
        lines = [self.header, *(rows[::-1] if self.newest_first else rows), self.footer]
        return "\n".join(filter(None, lines)) + "\n"

    def check(self, readings, truth):
        by_meter = "/" in next(iter(self.holds))
        found = {
            f"{series.meter_id}/{series.channel}" if by_meter else series.channel: series
            for series in readings.series
        }
        assert sorted(found) == sorted(self.holds)
        assert len(found) == len(readings.series)
        for name, expression in self.holds.items():
            truth.check(found[name], expression, self.skip)


def plain_csv(values, first="2024-01-15", freq="1h", column="kwh", meter="m1"):
    """The simplest table: `meter_id`, `timestamp` and one column of values."""
    stamps = pd.date_range(first, periods=len(values), freq=freq)
    table = pd.DataFrame({"meter_id": meter, "timestamp": stamps, column: values})
    return table.to_csv(index=False)


def kwh_of(readings):
    return sum(series.kw.sum() for series in readings.series) * readings.seconds / 3600


def said(readings):
    return " ".join(readings.notes)


def nem12(channels):
    """One day of half-hours for each `SUFFIX,UNIT`."""
    lines = ["100,NEM12,202402010000,MDP,RETAILER"]
    for name, values in channels.items():
        suffix, unit = name.split(",")
        lines.append(f"200,NMI0000001,E1B1Q1,{suffix},{suffix},N1,7001,{unit},30,")
        lines.append(f"300,20240115,{','.join(map(str, values))},A,,,")
    return "\n".join([*lines, "900\n"])


def green_button(values):
    """Hourly values twice over: as import in Wh, and as export in thousandths of that."""

    def entry(address, content, related=""):
        links = f'<link rel="self" href="{address}"/><link rel="related" href="{related}"/>'
        return f"<entry>{links}<content>{content}</content></entry>\n"

    block = "".join(
        f"<IntervalReading><timePeriod><duration>3600</duration><start>{1705294800 + 3600 * n}"
        f"</start></timePeriod><value>{value}</value></IntervalReading>"
        for n, value in enumerate(values)
    )
    clock = "<dstOffset>3600</dstOffset><tzOffset>-18000</tzOffset>"
    types, blocks = entry("Time/1", f"<LocalTimeParameters>{clock}</LocalTimeParameters>"), ""
    for flow, power in ((1, 0), (19, -3)):
        kind = f"<flowDirection>{flow}</flowDirection><uom>72</uom>"
        kind += f"<powerOfTenMultiplier>{power}</powerOfTenMultiplier>"
        owner = f"UsagePoint/9001/MeterReading/{flow}"
        types += entry(f"ReadingType/{flow}", f"<ReadingType>{kind}</ReadingType>")
        blocks += entry(owner, "<MeterReading/>", f"ReadingType/{flow}")
        blocks += entry(f"{owner}/IntervalBlock/1", f"<IntervalBlock>{block}</IntervalBlock>")
    return f'<feed xmlns="http://www.w3.org/2005/Atom">{types}{blocks}</feed>'
