"""A sand's maximum non-uniformity index."""

from decimal import Decimal

from geolims.sdk import Bands, Choice, Quantity, Result, Text, Translator, Working, below, up_to
from geolims.sdk.classification import shown_size, sizes_at
from geolims.sdk.grading import GradingCurve

from .sources import RULES, STANDARD, UMAX

_ = Translator(__name__)


class Uniformity(Choice):
    UNIFORM = "uniform", _("uniform")
    MEDIUM = "medium", _("moderately uniform")
    NON_UNIFORM = "non_uniform", _("non-uniform")
    HIGHLY_NON_UNIFORM = "highly_non_uniform", _("highly non-uniform")


PERCENTILES = (5, 50, 95)
UNIFORMITY_INDEX = Quantity.number(
    "max_uniformity_index", _("Maximum non-uniformity index"), symbol="U_max", step="0.1"
)
UNIFORMITY = Quantity.category("uniformity", _("Sand by uniformity"), Uniformity)
_CLASSES = Bands(
    below(4, Uniformity.UNIFORM),
    up_to(20, Uniformity.MEDIUM),
    up_to(40, Uniformity.NON_UNIFORM),
    above=Uniformity.HIGHLY_NON_UNIFORM,
)


def max_uniformity_index(d5: Decimal, d50: Decimal, d95: Decimal) -> Decimal:
    """Maximum non-uniformity index: Umax = d50·d95/d5, with the sizes in millimetres."""
    return d50 * d95 / d5


def report_uniformity(result: Result, grading: GradingCurve) -> None:
    sizes = sizes_at(result, grading, PERCENTILES, RULES)
    if sizes is None:
        return
    d5, d50, d95 = sizes
    index = result.report(UNIFORMITY_INDEX, max_uniformity_index(d5, d50, d95))
    uniformity = result.report(UNIFORMITY, _CLASSES(index))
    result.rely_on(UMAX)
    formula = Text.plain(
        "U_max = d_50 · d_95 / d_5 = {d50} · {d95} / {d5} = {index}; {band} → {uniformity}",
        d5=shown_size(d5),
        d50=shown_size(d50),
        d95=shown_size(d95),
        index=index,
        band=_CLASSES.range_of(index, UNIFORMITY_INDEX.symbol),
        uniformity=uniformity,
    )
    result.working.append(Working(UNIFORMITY.label, formula, STANDARD))
