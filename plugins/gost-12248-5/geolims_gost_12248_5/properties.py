"""What the method adds to the catalogue of sample properties."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from geolims.sdk import AgsHeading, Property, Result, SafeSide, Translator, oedometer

from . import quantities as q

_ = Translator(__name__)

_PRESSURE = _("The pressure that it holds for: “at 0.3 MPa”.")
_SUFFUSION_HEADING = AgsHeading("CONS_SUFS", "Relative suffusion strain at this stress, as a fraction")

PROPERTIES = [
    Property(
        q.SUFFUSION,
        minimum=-1,
        maximum=1,
        conditions=_PRESSURE,
        safe_side=SafeSide.UPPER,
        headings=("Относительное суффозионное сжатие", "Suffusion strain"),
        ags="CONG_SUFS",
    ),
    Property(
        q.INITIAL_PRESSURE,
        minimum=0,
        maximum=10_000,
        safe_side=SafeSide.LOWER,
        headings=("Начальное давление суффозионного сжатия", "Initial suffusion pressure"),
        ags="CONG_SUFP",
    ),
]


def _step_cells(result: Result, step: Mapping[str, Any]) -> dict[str, Decimal | None]:
    if step["state"] == oedometer.State.UNSOAKED:
        return {}
    is_soaked = step["state"] == oedometer.State.SOAKED
    heading, quantity = (oedometer.COLLAPSE_HEADING, q.COLLAPSE) if is_soaked else (_SUFFUSION_HEADING, q.SUFFUSION)
    return {heading.name: oedometer.at_pressure(result, "suffusion", quantity.key, step["pressure_kpa"])}


AGS = oedometer.ags_test(step_cells=_step_cells, headings=[oedometer.COLLAPSE_HEADING, _SUFFUSION_HEADING])
