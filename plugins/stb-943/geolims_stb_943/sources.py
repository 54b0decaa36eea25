"""Where each rule and table comes from, and which of them could not be checked."""

from typing import NamedTuple

from geolims.sdk import Text, Translator, Unverified
from geolims.sdk.classification import PEAT_FROM_PCT, Rules

_ = Translator(__name__)

STANDARD = _("STB 943-2007")
CLAUSE = "СТБ 943-2007"  # the worked example that the rules follow gives no clause numbers
RULES = Rules(standard=STANDARD, clause=CLAUSE, dense_at_bound=False, peat_from_pct=PEAT_FROM_PCT, sand_by_grading=True)

UMAX = Unverified("stb_943_umax", _("Formula of the maximum non-uniformity index"), STANDARD)
_RESISTANCE = Unverified(
    "stb_943_resistance", _("Table of the design resistance of sandy loam and clay"), _("SNiP 2.02.01-83")
)
_STRENGTH = Unverified("stb_943_strength", _("Table of c, φ and E"), _("SP 22.13330, annex A"))
VARIETIES = Unverified(
    "stb_943_varieties", _("Classes by organic content, coarse particles and filler"), _("GOST 25100-2020")
)
UNVERIFIED = (UMAX, VARIETIES, _RESISTANCE, _STRENGTH)


class Source(NamedTuple):
    title: Text
    clause: str  # a bare designation, as a finding's clause is the same in every language
    unverified: Unverified | None = None


def _worked_example(table: int) -> Source:
    return Source(_("Worked example to STB 943-2007, table {number}", number=table), CLAUSE)


SAND_RESISTANCE = _worked_example(3)
STRENGTH = Source(_STRENGTH.source, "СП 22.13330", _STRENGTH)
# By the `source` column of the tables.
SOURCES = {
    "example_table_3": SAND_RESISTANCE,
    "example_table_6": _worked_example(6),
    "example_table_8": _worked_example(8),
    "snip_2_02_01": Source(_RESISTANCE.source, "СНиП 2.02.01-83", _RESISTANCE),
    "sp_22_13330": STRENGTH,
}
