"""Checks that the oedometer standards share, each with the calling standard's limits and clause."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from ..instruments import calibration_ran_out
from ..journals import Row, form_of
from ..quantities import Quantity
from ..results import Result
from ..text import Text, Translator
from .runs import Run

_ = Translator(__name__)

_STRAIN_GAP = Decimal("0.01")


def require(result: Result, row: Row, name: str, *, run: Run[Any] | None = None, clause: str = "") -> None:
    """Add an error if the header field `name`, or that column of the run's specimen, is blank."""
    spec = form_of(type(row)).get(name)
    if spec and getattr(row, name) is None:
        message = _("“{label}” is needed for the calculation.", label=spec.label)
        path = f"{run.path}.{name}" if run else name
        result.error("missing_input", run.says(message) if run else message, clause=clause, field=path)


def check_calibration_dates(result: Result, runs: Sequence[Run[Any]], started_on: date | None, *, clause: str) -> None:
    """Warn unless each calibration is in force, and at most a year old, on the day that the test starts."""
    for run in runs:
        calibrated, valid_until = run.specimen.calibrated_on, run.specimen.valid_until
        if started_on is None:
            if run.steps and (calibrated or valid_until):
                message = _("the age of the calibration is not checked, because the test has no start date.")
                result.note("calibration_not_checked", run.says(message), clause=clause, field="started_on")
            continue
        if calibrated and calibrated > started_on:
            fault = _("the oedometer was calibrated on {day}, after the test began", day=calibrated)
        elif calibrated and (calibrated.year + 1, calibrated.month, calibrated.day) < started_on.timetuple()[:3]:
            fault = _("the oedometer was calibrated on {day}, more than a year before the test began", day=calibrated)
        elif calibration_ran_out(valid_until, started_on):
            fault = _("the calibration ran out on {day}, before the test began", day=valid_until)
        else:
            continue
        message = run.says(Text.plain("{fault} ({start}).", fault=fault, start=started_on))
        result.warn("calibration_expired", message, clause=clause, field=f"{run.path}.apparatus")


def check_direct(
    result: Result, quantity: Quantity, from_twins: Decimal | None, direct: Decimal | None, *, field: str, clause: str
) -> None:
    """Warn `direct_disagrees` if a strain from twin curves is far from the one that a single specimen showed.

    Give both at one pressure. They may differ by 0.01, or by a third of the larger.
    """
    if from_twins is None or direct is None:
        return
    from_twins, direct = quantity.reported(from_twins), quantity.reported(direct)
    if abs(from_twins - direct) > max(_STRAIN_GAP, abs(from_twins) / 3, abs(direct) / 3):
        message = _(
            "{label}: the twin specimens' curves give {twins}, but {direct} was measured directly on one specimen. "
            "Check the last readings, the zeros, and that the specimens are alike.",
            label=quantity.label,
            twins=from_twins,
            direct=direct,
        )
        result.warn("direct_disagrees", message, clause=clause, field=field)


def check_twins(
    result: Result, quantity: Quantity, twins: Sequence[tuple[Run[Any], Decimal | None]], limit: Decimal, *, clause: str
) -> None:
    """Warn unless the specimens' own values of `quantity`, as reported, lie within `limit` of each other."""
    known = sorted(
        ((quantity.reported(value), run) for run, value in twins if value is not None), key=lambda twin: twin[0]
    )
    lacking = next((run for run, value in twins if value is None and run.steps), None)
    if lacking:
        message = _("“{label}” is not given, so it is not compared between the specimens.", label=quantity.label)
        result.note("twins_not_compared", lacking.says(message), clause=clause, field=f"{lacking.path}.{quantity.key}")
    if known and (spread := known[-1][0] - known[0][0]) > limit:
        message = _(
            "{label}: specimens {first} and {second} differ by {spread} {unit}; the limit is {limit}.",
            label=quantity.label,
            first=known[0][1].specimen.id,
            second=known[-1][1].specimen.id,
            spread=spread,
            unit=quantity.unit,
            limit=limit,
        )
        result.warn("twin_mismatch", message, clause=clause, field=f"{known[-1][1].path}.{quantity.key}")
