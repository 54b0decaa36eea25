"""The graphs of annex В."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from geolims.sdk import Axis, Figure, Mark, Point, Series, Text, Translator, first_crossing, oedometer, units
from geolims.sdk.oedometer import THRESHOLD, State

from . import quantities as q
from .journal import Role, Scheme
from .leaching import strain_by_degree
from .salts import Leaching
from .schemes import Test

_ = Translator(__name__)


def draw(test: Test, leaching: Leaching | None, initial_pressure_mpa: Decimal | None) -> list[Figure]:
    figures = []
    if curves := _strain_curves(test):
        figures.append(_in_mpa(oedometer.strain_figure(curves)))
    if test.scheme == Scheme.THREE_CURVES and test.suffusion:
        figures.append(_in_mpa(_suffusion_figure(test.suffusion, initial_pressure_mpa)))
    if leaching and len(strain_by_degree(test, leaching)) > 1:
        figures.append(_leaching_figure(test, leaching))
    return figures


def _strain_curves(test: Test) -> list[Series]:
    drawn = [Series(role.label, oedometer.from_origin(curve)) for role in Role if (curve := test.curve(role))]
    if test.scheme == Scheme.ONE_CURVE and test.filtered and test.collapse:
        jump = [test.curve(Role.NATURAL)[-1], *test.filtered.strains(State.SOAKED)]
        drawn.append(Series(_("collapse on soaking"), jump))
    if found := test.filtration:
        jump = [(found.step.pressure_kpa, compression / found.height) for compression in (found.base, found.end)]
        drawn.append(Series(_("suffusion on filtration under load"), jump, line="dashed"))
    return drawn


def _suffusion_figure(curve: Sequence[Point], initial_pressure_mpa: Decimal | None) -> Figure:
    marks = [Mark(Text.plain("ε_sf = {limit}", limit=THRESHOLD), y=THRESHOLD)]
    if initial_pressure_mpa is not None:
        marks.append(Mark(_("p_sf = {p} MPa", p=initial_pressure_mpa), first_crossing(curve, THRESHOLD), THRESHOLD))
    title = _("Suffusion strain against pressure")
    return oedometer.pressure_figure("suffusion", title, q.SUFFUSION, [Series(None, curve)], marks)


def _leaching_figure(test: Test, leaching: Leaching) -> Figure:
    drawn = []
    if monolith := test.journal.salinity_pct:
        running = strain_by_degree(test, leaching, monolith)
        drawn.append(Series(_("by the monolith's salinity"), running, "dashed" if leaching.corrected else "solid"))
    if leaching.corrected:
        drawn.append(Series(_("corrected by the salt balance"), strain_by_degree(test, leaching)))
    title = _("Suffusion strain against the degree of leaching")
    degree = Axis(Text.join(" ", (q.DEGREE.label, q.DEGREE.symbol)), include=(Decimal(0), Decimal(1)))
    return replace(oedometer.pressure_figure("leaching", title, q.SUFFUSION, drawn), x=degree)


def _in_mpa(figure: Figure) -> Figure:
    """Convert a figure's pressures to MPa.

    It stays the same drawing at the same scale, with room to keep a jump at the last pressure off the frame.
    """
    reach = (Decimal(0), q.mpa(max(p for series in figure.series for p, _y in series.points) + 1))
    return replace(
        figure,
        x=replace(figure.x, unit=units.MPA, mm_per_unit=Decimal(200), scale_unit=Decimal("0.1"), include=reach),
        series=[replace(series, points=[(q.mpa(p), y) for p, y in series.points]) for series in figure.series],
        marks=[mark if mark.x is None else replace(mark, x=q.mpa(mark.x)) for mark in figure.marks],
    )
