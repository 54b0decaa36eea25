"""The journal: a sample's physical properties, and what only its geologist can say."""

from decimal import Decimal

from geolims.sdk import Choice, Translator, field, units
from geolims.sdk.classification import FIELD_RECORDS, NamingJournal

_ = Translator(__name__)


class TableLookup(Choice):
    INTERPOLATE = "interpolate", _("interpolate between columns")
    NEXT_COLUMN = "next_column", _("take the next column")


class Deposits(Choice):
    ALLUVIAL = "alluvial", _("Quaternary alluvial")
    DELUVIAL = "deluvial", _("Quaternary deluvial")
    LACUSTRINE = "lacustrine", _("Quaternary lacustrine")
    OTHER_QUATERNARY = "other_quaternary", _("other Quaternary")
    PRE_QUATERNARY = "pre_quaternary", _("pre-Quaternary")


class StrengthClass(Choice):
    VERY_STRONG = "very_strong", _("very strong")
    STRONG = "strong", _("strong")
    MEDIUM = "medium", _("of medium strength")
    LOW = "low", _("of low strength")
    WEAK = "weak", _("weak")


_TABLES = _("Tabulated properties")


class ClassificationJournal(NamingJournal):
    table_lookup: TableLookup = field(
        _("Reading c, φ and E by the void ratio"), default=TableLookup.INTERPOLATE, section=_TABLES
    )
    deposits: Deposits | None = field(
        _("Deposits"), help=_("The table of c, φ and E of clayey soils holds only for some deposits."), section=_TABLES
    )
    collapse_strain: Decimal | None = field(
        _("Collapse strain"),
        symbol="ε_sl",
        unit=units.FRACTION,
        minimum=-1,
        maximum=1,
        help=_("From 0.01 the soil is collapsible, and no table covers it."),
        section=_TABLES,
    )
    collapse_strain_max: Decimal | None = field(
        _("Greatest collapse strain"),
        symbol="ε_sl,max",
        unit=units.FRACTION,
        minimum=-1,
        maximum=1,
        section=_TABLES,
        secondary=True,
    )
    initial_collapse_pressure_kpa: Decimal | None = field(
        _("Initial collapse pressure"), symbol="p_sl", unit=units.KPA, minimum=0, section=_TABLES, secondary=True
    )
    strength_class: StrengthClass | None = field(_("Strength by sounding"), section=FIELD_RECORDS, secondary=True)
