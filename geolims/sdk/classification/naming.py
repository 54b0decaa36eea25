"""A classified soil's full name, and the varieties in it that come from its fragments and its organic matter."""

from decimal import Decimal
from typing import TypeVar

from .. import properties
from ..grading import GradingCurve
from ..journals import field
from ..numbers import round_to
from ..properties import SoilType
from ..quantities import Quantity
from ..results import Result, Value, Working
from ..text import Choice, Text, Translator
from . import varieties
from .classes import COARSE_SOIL, TYPE_BY_PLASTICITY, Collapsibility, Rules, Sieving
from .description import SoilJournal
from .names import soil_name
from .soil import Soil, coarser_pct
from .varieties import CLAUSE, COARSE_KIND, FILLER, INCLUSIONS, ORGANIC_CLASS, Filler, Inclusions, OrganicClass
from .working import compare_with_limit, in_band

_ = Translator(__name__)

C = TypeVar("C", bound=Choice)

_NO_VARIETIES = {quantity.key: Value(quantity, None) for quantity in varieties.VARIETIES}
_PEBBLES_FROM_MM = Decimal(10)


class NamingJournal(SoilJournal):
    angular: bool | None = field(
        _("Angular fragments"), help=_("Of a coarse soil or of inclusions. If blank, they are taken as rounded.")
    )
    collapsibility: Collapsibility | None = field(_("Class by collapsibility"))


def report_name(result: Result, journal: NamingJournal, soil: Soil, rules: Rules, *traits: Choice | None) -> None:
    """Add the soil's full name to `result`, and the values of `VARIETY_KEYS` with their findings and working.

    `traits` are the standard's own words for the soil's composition, such as light or uniform, in Russian order.
    """
    result.values.update(_NO_VARIETIES)
    organic = _report_organic_class(result, soil)
    if soil.soil_type is None:
        result.report(properties.NAME, OrganicClass.PEAT.label if soil.peat else None)
        return
    coarse_kind = filler = inclusions = None
    if soil.grading and soil.soil_type is SoilType.COARSE_SOIL:
        coarse_kind = _report_coarse_kind(result, journal, soil.grading)
        filler = _report_filler(result, journal, soil, soil.grading)
    elif soil.grading and soil.soil_type is not SoilType.SAND:
        inclusions = _report_inclusions(result, journal, soil.grading)
    adjective = inclusions if inclusions in varieties.INCLUSION_ADJECTIVES else None
    endings = (filler, None if adjective else inclusions, None if organic is OrganicClass.MINERAL else organic)
    name = soil_name(
        soil.soil_type,
        soil.sand_kind,
        *traits,
        adjective,
        soil.consistency,
        soil.sand_density,
        rules.moisture_wording[soil.sand_moisture] if soil.sand_moisture else None,
        journal.collapsibility,
        noun=coarse_kind.label if coarse_kind else None,
        suffixes=[Text.join(", ", filter(None, endings))] if any(endings) else (),
    )
    result.report(properties.NAME, name)


def _report_variety(result: Result, quantity: Quantity, variety: C, reason: Text) -> C:
    result.working.append(Working(quantity.label, Text.join(" → ", (reason, variety)), varieties.STANDARD))
    return result.report(quantity, variety)


def _report_organic_class(result: Result, soil: Soil) -> OrganicClass | None:
    content = soil.organic_content_pct
    if content is None or not (soil.soil_type or soil.peat):
        return None
    classes = varieties.organic_classes(soil.soil_type)
    return _report_variety(result, ORGANIC_CLASS, classes(content), in_band(classes, "I_r", content))


def _report_coarse_kind(result: Result, journal: NamingJournal, grading: GradingCurve) -> Choice | None:
    """Report the kind of coarse soil, by the largest of the three sizes that over half of the soil exceeds."""
    reasons = []
    for size, kinds in varieties.COARSE_KINDS.items():
        compared = _compare(grading, Sieving(Decimal(size), COARSE_SOIL.share_pct))
        if compared is None:
            message = _(
                "The grading curve does not reach {size} mm, so the kind of coarse soil cannot be told. Add that size.",
                size=size,
            )
            result.note("outside_grading", message, clause=CLAUSE, field="grading")
            return None
        holds, reason = compared
        reasons.append(reason)
        if holds:
            kind = _by_shape(result, journal, *kinds)
            return _report_variety(result, COARSE_KIND, kind, Text.join("; ", dict.fromkeys(reasons)))
    return None


def _report_inclusions(result: Result, journal: NamingJournal, grading: GradingCurve) -> Inclusions | None:
    """Report a clayey soil's inclusions. They are pebbles or rubble if over half of them are coarser than 10 mm."""
    share = coarser_pct(grading, COARSE_SOIL.size_mm)
    amount = None if share is None else varieties.INCLUSIONS_BY_SHARE(share)
    if share is None or amount is None:
        return None
    reason = _("coarser than 2 mm: {band}", band=in_band(varieties.INCLUSIONS_BY_SHARE, "G", share))
    compared = _compare(grading, Sieving(_PEBBLES_FROM_MM, share / 2))
    if compared is None:
        message = _("The grading curve does not reach 10 mm, so the kind of inclusions cannot be told. Add that size.")
        result.note("outside_grading", message, clause=CLAUSE, field="grading")
        return _report_variety(result, INCLUSIONS, Inclusions.UNSIZED, reason)
    are_large, size_reason = compared
    kind = _by_shape(result, journal, *varieties.INCLUSION_KINDS[amount, are_large])
    return _report_variety(result, INCLUSIONS, kind, Text.join("; ", (reason, size_reason)))


def _report_filler(result: Result, journal: NamingJournal, soil: Soil, grading: GradingCurve) -> Filler | None:
    """Report a coarse soil's filler, which is all that is finer than 2 mm, if there is enough of it to be named."""
    passing = grading.passing(COARSE_SOIL.size_mm)
    if passing is None:
        return None
    share, filler = round_to(passing, "0.1"), _filler_of(journal, soil)
    least = varieties.SAND_FILLER_FROM_PCT if filler is Filler.SAND else varieties.CLAYEY_FILLER_FROM_PCT
    if share < least:
        return None
    if filler is None:
        message = _(
            "{share} % of the soil is filler. To name it, give its plasticity limits or mark it non-plastic.",
            share=share,
        )
        result.note("filler_not_named", message, clause=CLAUSE, field="liquid_limit_pct")
        return None
    reason = _("finer than 2 mm: {share} % ≥ {limit} %", share=share, limit=least)
    return _report_variety(result, FILLER, filler, reason)


def _filler_of(journal: NamingJournal, soil: Soil) -> Filler | None:
    if soil.plasticity_index_pct is not None:
        return Filler[TYPE_BY_PLASTICITY(soil.plasticity_index_pct).name]
    return Filler.SAND if journal.non_plastic or journal.sand_kind else None


def _compare(grading: GradingCurve, sieving: Sieving) -> tuple[bool, Text] | None:
    """Return whether a condition on the grading holds, and why; None if the curve is too short to tell.

    Beyond its ends a curve still bounds the share: less is coarser than its top size, more than its bottom one.
    """
    nearest = min(max(sieving.size_mm, grading.points[0][0]), grading.points[-1][0])
    share = coarser_pct(grading, nearest) or Decimal("0.0")
    holds = sieving.holds(share)
    is_undecided = nearest < sieving.size_mm if holds else nearest > sieving.size_mm
    return None if is_undecided else (holds, compare_with_limit(sieving._replace(size_mm=nearest), share))


def _by_shape(result: Result, journal: NamingJournal, rounded: C, angular: C) -> C:
    if journal.angular is None:
        message = _("The fragments are taken as rounded. If they are angular, the name has “{kind}”.", kind=angular)
        result.note("shape_assumed", message, clause=CLAUSE, field="angular")
    return angular if journal.angular else rounded
