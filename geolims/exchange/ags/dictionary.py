"""The AGS4 groups that we exchange, and their headings: the standard's, ours and the plugins'."""

from functools import lru_cache

from geolims.registry.plugins import catalogue, registry
from geolims.sdk import AgsTest, Method, oedometer
from geolims.sdk.ags import STANDARD, TEST_GROUPS, Definition, definition_of, group_of
from geolims.sdk.catalogue import Catalogue

Cells = dict[str, str]

EDITION = "4.1.1"
SAMPLE_KEY = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
SPECIMEN_KEY = ("SPEC_REF", "SPEC_DPTH")
OTHER = "XPRO"  # a group of our own, with a row for each property that has no heading
TESTS = (*TEST_GROUPS, OTHER)
GROUPS = ("PROJ", "LOCA", "GEOL", "SAMP", *TESTS)
KEYS = {
    "PROJ": ("PROJ_ID",),
    "LOCA": ("LOCA_ID",),
    "GEOL": ("LOCA_ID", "GEOL_TOP", "GEOL_BASE"),
    "SAMP": SAMPLE_KEY,
    **dict.fromkeys(TESTS, SAMPLE_KEY + SPECIMEN_KEY),
    "GRAT": (*SAMPLE_KEY, *SPECIMEN_KEY, "GRAT_SIZE"),
    "CONS": (*SAMPLE_KEY, *SPECIMEN_KEY, "CONS_INCN"),
}
NUMERIC_KEYS = {"SAMP_TOP", "SPEC_DPTH", "GEOL_TOP", "GEOL_BASE", "GRAT_SIZE"}
NOWHERE = "Stands for samples whose location is not recorded"
LIMITS = ("liquid_limit_pct", "plastic_limit_pct", "non_plastic")

# Declared in DICT when a file uses them.
_OURS = {
    "GEOL_LITH": Definition(description="Lithology in GOST terms"),
    "GEOL_STRI": Definition(description="Stratigraphic index"),
    "SAMP_EGE": Definition(description="Engineering geological element (unit)"),
    "LLPL_GOST": Definition("YN", "", "Limits of GOST or STB practice, not comparable with BS, ISO or ASTM limits"),
    **{f"{test}_USED": Definition("YN", "", "The specimen whose values are in use") for test in TEST_GROUPS},
}
_OF_OTHER = {
    **{name: STANDARD["LNMC"][name]._replace(description="As in the standard's groups") for name in KEYS[OTHER]},
    "XPRO_KEY": Definition(description="The property, by its key in geolims"),
    "XPRO_DESC": Definition(description="Name of the property"),
    "XPRO_VAL": Definition(description="Value"),
    "XPRO_UNIT": Definition(description="Unit of the value"),
    "XPRO_METH": Definition(description="Test method"),
    "XPRO_REM": Definition(description="What the value holds for"),
    "XPRO_USED": Definition("YN", "", "The value that is in use"),
    "TEST_STAT": Definition(description="Test status"),
}


def headings_of(group: str) -> dict[str, Definition]:
    """Return all the known headings of a group, in the order in which they are written."""
    return _headings(group, catalogue())


def is_standard(group: str, name: str) -> bool:
    return name in STANDARD.get(group, ())


def carried_in(group: str) -> dict[str, str]:
    """Return the key of each property that a heading of this group carries alone, by heading."""
    return _carried(group, catalogue())


@lru_cache(maxsize=64)
def _carried(group: str, properties: Catalogue) -> dict[str, str]:
    return {each.ags: key for key, each in properties.items() if group_of(each.ags) == group}


@lru_cache(maxsize=64)
def _headings(group: str, properties: Catalogue) -> dict[str, Definition]:
    if group == OTHER:
        return _OF_OTHER
    declared = [each.ags_heading for each in properties.values() if each.ags]
    declared += [heading for method in registry().methods.values() for heading in ags_test_of(method).headings]
    headings = dict(STANDARD[group])
    for name, definition in (*_OURS.items(), *((each.name, definition_of(each)) for each in declared)):
        if group_of(name) == group:
            headings.setdefault(name, definition)
    return headings


def ags_test_of(method: Method | None) -> AgsTest:
    """Return how a method's results are exported. Failing its own word, by the SDK's oedometer tables."""
    return method.ags if method and method.ags else oedometer.ags_test()
