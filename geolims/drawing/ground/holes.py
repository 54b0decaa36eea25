"""What is drawn: a borehole, pit or outcrop as plain data."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal


@dataclass(frozen=True, kw_only=True)
class Stratum:
    """A layer or, with no number, an interval that was not logged."""

    top_m: Decimal
    base_m: Decimal
    number: int | None = None
    lithology: str = ""
    lithology_name: str = ""
    index: str = ""
    unit: str = ""
    unit_name: str = ""
    water_bearing: bool = False
    description: str = ""

    @property
    def thickness_m(self) -> Decimal:
        return self.base_m - self.top_m


@dataclass(frozen=True, kw_only=True)
class Water:
    depth_m: Decimal
    standing: bool = True
    measured_on: date | None = None


@dataclass(frozen=True, kw_only=True)
class SampleMark:
    depth_m: Decimal
    label: str
    kind: str = ""
    base_m: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class Hole:
    name: str
    layers: tuple[Stratum, ...]
    collar_m: Decimal | None = None
    northing_m: Decimal | None = None
    easting_m: Decimal | None = None
    water: tuple[Water, ...] = ()
    samples: tuple[SampleMark, ...] = ()

    @property
    def depth_m(self) -> Decimal:
        """The depth of the deepest thing recorded, so that nothing falls off the drawing."""
        depths = [layer.base_m for layer in self.layers] + [level.depth_m for level in self.water]
        return max([Decimal(0), *depths, *(mark.base_m or mark.depth_m for mark in self.samples)])

    def strata(self) -> list[Stratum]:
        """Return the layers and the gaps between them, from the collar to the bottom."""
        strata, reached = [], Decimal(0)
        for layer in self.layers:
            if layer.top_m > reached:
                strata.append(Stratum(top_m=reached, base_m=layer.top_m))
            strata.append(layer)
            reached = layer.base_m
        if self.depth_m > reached:
            strata.append(Stratum(top_m=reached, base_m=self.depth_m))
        return strata

    def elevation_at(self, depth_m: Decimal) -> Decimal | None:
        return None if self.collar_m is None else self.collar_m - depth_m


def metres(value: Decimal | None) -> Decimal | None:
    """Give a length at least one decimal. It is never rounded."""
    return None if value is None else value + Decimal("0.0")
