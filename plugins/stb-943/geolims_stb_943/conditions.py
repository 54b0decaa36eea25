"""Which soils the tables do not cover."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from geolims.sdk import Result, Text, Translator, round_to
from geolims.sdk.classification import Collapsibility, Soil, mineral_up_to_pct
from geolims.sdk.properties import SoilType

from .journal import ClassificationJournal, Deposits

_ = Translator(__name__)

_COLLAPSIBLE_FROM = Decimal("0.01")
_LEAST_SATURATION = Decimal("0.8")
_DEPOSITS_NOT_COVERED = (Deposits.OTHER_QUATERNARY, Deposits.PRE_QUATERNARY)


class Obstacle(NamedTuple):
    """Why a table gives nothing, and the field that shows it."""

    reason: Text
    field: str


def outside_every_table(result: Result, journal: ClassificationJournal, soil: Soil) -> Iterator[Obstacle]:
    """Yield what keeps a soil out of all the tables. `result` has the findings of its classification."""
    yield from _collapsible(journal)
    organic, most = soil.organic_content_pct, mineral_up_to_pct(soil.soil_type)
    if organic is not None and organic > most:
        reason = _(
            "the tables hold for at most {limit} % of organic matter, and this soil has {value} %",
            limit=most,
            value=organic,
        )
        yield Obstacle(reason, "organic_content_pct")
    first_fields = {finding.code: finding.field for finding in reversed(result.findings)}
    if soil.soil_type is SoilType.COARSE_SOIL or "mostly_coarse" in first_fields:
        yield Obstacle(_("the tables do not cover coarse soils"), "grading")
    if "implausible" in first_fields:
        yield Obstacle(_("the soil's values are implausible"), first_fields["implausible"])


def outside_clayey_rows(journal: ClassificationJournal, soil: Soil) -> Iterator[Obstacle]:
    """Yield what keeps a clayey soil out of the table of c, φ and E."""
    if soil.saturation is not None and soil.saturation < _LEAST_SATURATION:
        reason = _(
            "the table holds for a degree of saturation of at least {limit}, and this soil has {value}",
            limit=_LEAST_SATURATION,
            value=soil.saturation,
        )
        yield Obstacle(reason, "water_content_pct")
    if journal.deposits in _DEPOSITS_NOT_COVERED:
        reason = _(
            "the table holds for Quaternary alluvial, deluvial and lacustrine deposits, and these are {value}",
            value=journal.deposits,
        )
        yield Obstacle(reason, "deposits")


def _collapsible(journal: ClassificationJournal) -> Iterator[Obstacle]:
    strains = {name: getattr(journal, name) or Decimal(0) for name in ("collapse_strain", "collapse_strain_max")}
    field, strain = max(strains.items(), key=lambda item: item[1])
    if journal.collapsibility not in (None, Collapsibility.NONE):
        reason = _("the tables do not cover collapsible soils, and this soil is {kind}", kind=journal.collapsibility)
        yield Obstacle(reason, "collapsibility")
    elif round_to(strain, "0.001") >= _COLLAPSIBLE_FROM:
        reason = _(
            "the tables do not cover collapsible soils, and the collapse strain {value} is not below {limit}",
            value=strain,
            limit=_COLLAPSIBLE_FROM,
        )
        yield Obstacle(reason, field)
    elif (pressure := journal.initial_collapse_pressure_kpa) is not None:
        reason = _("the tables do not cover collapsible soils, and this soil collapses from {p} kPa", p=pressure)
        yield Obstacle(reason, "initial_collapse_pressure_kpa")
