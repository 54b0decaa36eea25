"""Loads and deformations (4.6), and the compressibility of the natural curve (9.3)."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import pairwise

from geolims.sdk import Result, Translator, interpolate, oedometer, properties
from geolims.sdk.oedometer import State
from geolims.sdk.properties import SoilType

from . import quantities as q
from .journal import Role, Scheme
from .schemes import Test
from .specimens import Cut

_ = Translator(__name__)

_INTERVAL_KPA = (Decimal(100), Decimal(200))


def tabulate_strains(result: Result, test: Test) -> None:
    """Add the tables of collapse and suffusion by pressure.

    `suffusion` is in kPa, like the journal; the protocol prints `characteristics`, its twin in MPa.
    """
    collapse, suffusion = dict(test.collapse[1:]), dict(test.suffusion[1:])
    rows = [(p, collapse.get(p), suffusion.get(p)) for p in sorted(collapse | suffusion)]
    title = _("Collapse and suffusion by pressure")
    result.tabulate("suffusion", title, (oedometer.PRESSURE, q.COLLAPSE, q.SUFFUSION), rows, in_protocol=False)
    if test.scheme == Scheme.THREE_CURVES:
        printed = [(q.mpa(p), *strains) for p, *strains in rows]
        result.tabulate("characteristics", title, (q.PRESSURE_MPA, q.COLLAPSE, q.SUFFUSION), printed)


def tabulate_deformations(result: Result, test: Test) -> None:
    rows = []
    for run in test.runs:
        for step in run.steps:
            compression, height = step.compression_mm, run.reference_height_mm
            strain = compression / height if height and compression is not None else None
            rows.append((run.specimen.id, step.state, q.mpa(step.pressure_kpa), compression, strain))
    columns = (oedometer.SPECIMEN, q.STATE, q.PRESSURE_MPA, q.COMPRESSION, q.STRAIN)
    result.tabulate("deformations", _("Loads and deformations"), columns, rows)


def report_compressibility(result: Result, test: Test, cuts: Mapping[str, Cut]) -> None:
    """Report the compressibility at natural moisture, for each step and for 0.1–0.2 MPa.

    Strain is over the ring height, as ГОСТ 12248.4 has it.
    """
    run = test.by_role[Role.NATURAL]
    if run is None or (ring := run.specimen.ring_height_mm) is None:
        return
    curve, voids = oedometer.from_origin(run.compressions(State.UNSOAKED)), cuts[run.specimen.id].void_ratio
    steps = [(end[0], oedometer.compressibility(start, end, ring, voids)) for start, end in pairwise(curve)]
    result.tabulate(
        "compressibility",
        _("Compressibility at natural moisture"),
        (q.PRESSURE_MPA, q.RING_STRAIN, q.VOID_RATIO, q.COEFFICIENT, q.MODULUS),
        [(q.mpa(p), step.strain, step.void_ratio, step.coefficient_per_mpa, step.modulus_mpa) for p, step in steps],
        remark=_("By GOST 12248.4; each row is for the step that ends at its pressure."),
    )
    if steps and voids is None:
        message = _("without the void ratio there is no coefficient of compressibility.")
        result.note("void_ratio_unknown", run.says(message), clause="9.3", field="particle_density_g_cm3")
    ends = [(p, compression) for p in _INTERVAL_KPA if (compression := interpolate(curve, p)) is not None]
    if len(ends) == len(_INTERVAL_KPA):
        interval, remark = oedometer.compressibility(ends[0], ends[1], ring, voids), _("natural moisture, 0.1–0.2 MPa")
        for quantity, value in ((q.COEFFICIENT, interval.coefficient_per_mpa), (q.MODULUS, interval.modulus_mpa)):
            result.report(quantity, value, remark=None if value is None else remark)


def planned_pressures(test: Test, cuts: Mapping[str, Cut]) -> list[Decimal]:
    """Return the pressures for the hanger table: the steps applied, continued by doubling to the planned pressure."""
    pressures = sorted({step.pressure_kpa for run in test.runs for step in run.steps if step.pressure_kpa})
    voids = next((cut.void_ratio for cut in cuts.values() if cut.void_ratio), None)
    first = None
    if test.journal.soil_type == SoilType.SAND and voids:
        first = oedometer.first_sand_step(properties.VOID_RATIO.reported(voids))
    return oedometer.doubling(pressures, test.final_pressure, first)
