"""What the method adds to the catalogue of sample properties."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from geolims.sdk import Property, Result, SafeSide, Translator, oedometer

from . import quantities as q

_ = Translator(__name__)

_PRESSURE = _("The pressure that it holds for: “at 300 kPa”.")

PROPERTIES = [
    Property(
        q.COLLAPSE,
        minimum=-1,
        maximum=1,
        conditions=_PRESSURE,
        safe_side=SafeSide.UPPER,
        headings=("Относительная просадочность", "Относительная деформация просадочности", "Collapse strain"),
        ags="CONG_COLS",
    ),
    Property(
        q.GREATEST_COLLAPSE,
        minimum=-1,
        maximum=1,
        conditions=_PRESSURE,
        safe_side=SafeSide.UPPER,
        headings=("Наибольшая относительная просадочность", "Greatest collapse strain"),
    ),
    Property(
        q.INITIAL_PRESSURE,
        minimum=0,
        maximum=10_000,
        safe_side=SafeSide.LOWER,
        headings=("Начальное просадочное давление", "Initial collapse pressure"),
        ags="CONG_COLP",
    ),
    Property(q.COLLAPSIBILITY, ags="CONG_COLC"),
]


def _step_cells(result: Result, step: Mapping[str, Any]) -> dict[str, Decimal | None]:
    if step["state"] != oedometer.State.SOAKED:
        return {}
    strain = oedometer.at_pressure(result, "collapse", q.COLLAPSE.key, step["pressure_kpa"])
    return {oedometer.COLLAPSE_HEADING.name: strain}


AGS = oedometer.ags_test(step_cells=_step_cells, headings=[oedometer.COLLAPSE_HEADING])
