"""An oedometer result as AGS4: a CONG row for each specimen, with its steps in CONS."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from .. import units
from ..ags import AgsHeading, AgsRow, AgsTest
from ..numbers import round_to
from ..results import Result
from .journal import State

TableRow = Mapping[str, Any]
StepCells = Callable[[Result, TableRow], Mapping[str, Any]]

COLLAPSE_HEADING = AgsHeading("CONS_COLS", "Relative collapse strain at this stress, as a fraction")
_HEADINGS = (
    AgsHeading("CONS_COND", "State of the specimen, or stage of loading", numeric=False),
    AgsHeading("CONS_SETT", "Compression since the start, less the deformation of the apparatus", units.MM),
    AgsHeading("CONS_STRN", "Strain as the test method defines it, as a fraction"),
)
_BEFORE = {
    "CONG_MCI": "water_content_pct",
    "CONG_BDEN": "density_g_cm3",
    "CONG_DDEN": "dry_density_g_cm3",
    "CONG_PDEN": "particle_density_g_cm3",
    "CONG_IVR": "void_ratio",
}
_STEP_COLUMNS = {"specimen", "state", "pressure_kpa", "compression_mm"}


def ags_test(*, curve: str = "", step_cells: StepCells | None = None, headings: Sequence[AgsHeading] = ()) -> AgsTest:
    """Describe the AGS4 rows of a result that has the tables `steps` and `rings`.

    The specimens' conditions are read from tables whose keys end in `before` and `after`.

    curve: the key of a table that stands in for `steps`, as it has the method's own void ratios. Its rows have
        `specimen`, `stage`, `pressure_kpa`, `compression_mm`, `strain` and `void_ratio`, and start unloaded.
    step_cells: from the result and a step's row to more cells of its CONS row, under `headings`.
    """
    return AgsTest(partial(_specimens, curve, step_cells), (*_HEADINGS, *headings))


def at_pressure(result: Result, table: str, column: str, pressure_kpa: Decimal) -> Decimal | None:
    """Return a cell of the row that a result's table has for this pressure, or None."""
    return next((row.get(column) for row in _rows(result, table) if row["pressure_kpa"] == pressure_kpa), None)


def _specimens(curve_key: str, step_cells: StepCells | None, result: Result) -> Iterator[AgsRow]:
    every_step = [row for row in _rows(result, "steps") if row.keys() >= _STEP_COLUMNS]
    for specimen in dict.fromkeys(step["specimen"] for step in every_step):
        steps, curve = _rows(result, "steps", specimen), _rows(result, curve_key, specimen)
        general = _general(result, specimen, steps)
        if curve:
            general["CONG_IVR"] = curve.pop(0)["void_ratio"]
        children, start = [], general["CONG_IVR"]
        for number, step in enumerate(curve or steps, 1):
            end = step["void_ratio"] if curve else _void_ratio(step, general["CONG_IVR"], general["CONG_HIGT"])
            cells = {
                "CONS_INCN": number,
                "CONS_IVR": start,
                "CONS_INCF": step["pressure_kpa"],
                "CONS_INCE": end,
                "CONS_COND": step["stage" if curve else "state"],
                "CONS_SETT": step["compression_mm"],
                "CONS_STRN": step.get("strain"),
                **(step_cells(result, step) if step_cells else {}),
            }
            children.append(AgsRow("CONS", cells))
            start = end
        yield AgsRow("CONG", general, children)


def _rows(result: Result, key: str, specimen: str | None = None) -> list[TableRow]:
    rows = result.tables[key].rows if key in result.tables else ()
    return [row for row in rows if specimen in (None, row.get("specimen"))]


def _specimen_row(result: Result, ending: str, specimen: str) -> TableRow:
    rows = (row for key in result.tables if key.endswith(ending) for row in _rows(result, key, specimen))
    return next(rows, {})


def _general(result: Result, specimen: str, steps: Sequence[TableRow]) -> dict[str, Any]:
    ring, before, after = (_specimen_row(result, ending, specimen) for ending in ("rings", "before", "after"))
    height = ring.get("ring_height_mm")
    settlement = _settlement_on_soaking(steps, height)
    return {
        "CONG_TYPE": "OEDOMETER" if settlement is None else "SETTLESAT",
        "SPEC_DESC": f"Specimen {specimen}",
        "CONG_SDIA": ring.get("ring_diameter_mm"),
        "CONG_HIGT": height,
        "CONG_MCF": after.get("water_content_pct"),
        "CONG_SATR": None if before.get("saturation") is None else before["saturation"].scaleb(2),
        "CONG_SATH": settlement,
        **{heading: before.get(key) for heading, key in _BEFORE.items()},
    }


def _settlement_on_soaking(steps: Sequence[TableRow], height: Decimal | None) -> Decimal | None:
    """Return the settlement on soaking in percent of the ring's height, as AGS4 defines it.

    The collapse strain is over h0, and differs.
    """
    loaded = [step for step in steps if step["pressure_kpa"] and step["compression_mm"] is not None]
    unsoaked = {step["pressure_kpa"]: step["compression_mm"] for step in loaded if step["state"] == State.UNSOAKED}
    for step in loaded:
        if height and step["state"] == State.SOAKED and step["pressure_kpa"] in unsoaked:
            return round_to(100 * (step["compression_mm"] - unsoaked[step["pressure_kpa"]]) / height, "0.1")
    return None


def _void_ratio(step: TableRow, initial: Decimal | None, height: Decimal | None) -> Decimal | None:
    """Void ratio at the end of a step: e = e0 − (1 + e0)·Δh / h, to no more places than the reported e0 has."""
    if step["state"] not in (State.UNSOAKED, State.SOAKED):
        return None  # leaching takes solids away, so the height no longer gives the void ratio
    if initial is None or step["compression_mm"] is None or not height:
        return None
    return round_to(initial - (1 + initial) * step["compression_mm"] / height, "0.01")
