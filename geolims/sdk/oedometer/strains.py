"""The reference height, and what is read from strain curves."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from .. import units
from ..curves import Point, first_crossing, interpolate, on_line
from ..numbers import round_to
from ..quantities import Quantity
from ..results import Result, Working
from ..text import Text, Translator
from .checks import require
from .journal import OedometerJournal, State
from .runs import Run

_ = Translator(__name__)

THRESHOLD = Decimal("0.01")
REFERENCE_HEIGHT = Quantity.number(
    "reference_height_mm", _("Height under the natural pressure"), symbol="h_0", unit=units.MM, step="0.01"
)
COLLAPSE = Quantity.number("collapse_strain", _("Collapse strain"), symbol="ε_sl", unit=units.FRACTION, step="0.001")
FREE_SWELL = Quantity.number("free_swell", _("Free swell"), symbol="ε_sw", unit=units.FRACTION, step="0.001")


def from_origin(curve: Sequence[Point]) -> list[Point]:
    """Return the curve from p = 0: from its measured value there, else from zero."""
    return list(curve) if curve and curve[0][0] == 0 else [(Decimal(0), Decimal(0)), *curve]


def difference(curve: Sequence[Point], base: Sequence[Point]) -> list[Point]:
    """Return `curve` − `base` at p = 0 and at each pressure that both have; empty when they share no load."""
    below = dict(from_origin(base))
    points = [(pressure, strain - below[pressure]) for pressure, strain in from_origin(curve) if pressure in below]
    return points if len(points) > 1 else []


def free_swell(soaked: Sequence[Point]) -> Decimal | None:
    """Free swell: the rise at p = 0 over h0. Zero for a specimen that did not rise, None when it was not read."""
    return max(-soaked[0][1], Decimal(0)) if soaked and soaked[0][0] == 0 else None


def report_free_swell(result: Result, soaked: Run[Any] | None, *, clause: str) -> None:
    """Report the free swell of the specimen that is soaked before it is loaded."""
    strains = soaked.strains(State.SOAKED) if soaked else []
    if result.report(FREE_SWELL, free_swell(strains)) is None and soaked and strains:
        message = soaked.says(_("there is no reading at 0 kPa after soaking, so the free swell is unknown."))
        result.note("swell_not_recorded", message, clause=clause, field="readings")


def threshold_crossing(curve: Sequence[Point]) -> Decimal | None:
    """Return the x at which a strain first rises to 0.01; None if it never does.

    With no crossing, a point whose strain is reported as 0.010 counts, so that the threshold agrees with the table.
    """
    crossing = first_crossing(curve, THRESHOLD)
    if crossing is not None:
        return crossing
    return next((x for x, strain in curve if COLLAPSE.reported(strain) >= THRESHOLD), None)


def threshold_pressure(result: Result, curve: Sequence[Point], symbol: str, *, clause: str) -> Decimal | None:
    """Return the pressure at which the strain called `symbol` first rises to 0.01; None, with a note, if never."""
    pressure = threshold_crossing(from_origin(curve))
    if curve and pressure is None:
        message = _("{symbol} stays below {limit} up to {p} kPa.", symbol=symbol, limit=THRESHOLD, p=curve[-1][0])
        result.note("threshold_not_reached", message, clause=clause, field="readings")
    elif pressure == 0:
        message = _("{symbol} reaches {limit} with no load.", symbol=symbol, limit=THRESHOLD)
        result.note("threshold_at_zero", message, clause=clause, field="readings")
    return pressure


def set_reference_heights(
    result: Result,
    journal: OedometerJournal[Any, Any],
    runs: Sequence[Run[Any]],
    natural: Run[Any] | None,
    *,
    clause: str,
) -> None:
    """Report h0 = h − Δh of the natural specimen, and give every run the same share of its own ring height."""
    for run in runs:
        if run.steps:
            require(result, run.specimen, "ring_height_mm", run=run, clause=clause)
    if any(run.steps for run in runs):
        require(result, journal, "natural_pressure_kpa", clause=clause)
    result.report(REFERENCE_HEIGHT, None)
    pressure = journal.natural_pressure_kpa
    if natural is None or pressure is None or (ring := natural.specimen.ring_height_mm) is None:
        return
    compression = _compression_under(result, natural, pressure, clause)
    if compression is None:
        return
    if not REFERENCE_HEIGHT.reported(ring - compression) > 0:
        message = _("Continued to {p} kPa, the curve leaves the specimen no height.", p=pressure)
        result.error("impossible_compression", message, clause=clause, field="natural_pressure_kpa")
        return
    height = result.report(REFERENCE_HEIGHT, ring - compression, remark=_("at {p} kPa", p=pressure))
    formula = Text.plain("h_0 = h − Δh_e = {h} − {dh} = {h0}", h=ring, dh=round_to(compression, "0.001"), h0=height)
    result.working.append(Working(REFERENCE_HEIGHT.label, formula, Text.plain(clause)))
    for run in runs:
        if run.specimen.ring_height_mm is not None:
            run.reference_height_mm = run.specimen.ring_height_mm * (ring - compression) / ring


def _compression_under(result: Result, natural: Run[Any], pressure: Decimal, clause: str) -> Decimal | None:
    measured = natural.compressions(State.UNSOAKED)
    curve = from_origin(measured)
    if pressure <= curve[-1][0]:
        return interpolate(curve, pressure)
    if not measured or len(measured) < len(natural.loading(State.UNSOAKED)):
        return None
    message = _(
        "Unsoaked loading ends at {last} kPa, short of the natural pressure of {p} kPa: the height under that "
        "pressure continues the slope of the last step.",
        last=curve[-1][0],
        p=pressure,
    )
    result.note("reference_height_extrapolated", message, clause=clause, field="natural_pressure_kpa")
    return on_line(curve[-2], curve[-1], pressure)
