import re
from dataclasses import replace
from pathlib import Path

import pytest

import geolims
from geolims.registry.plugins import registry
from geolims.sdk import Property, Quantity, Text, properties, units
from geolims.sdk.shared_properties import SHARED

CORE = Path(geolims.__file__).parent
NEW = Quantity.number("new_kpa", Text.plain("New"), unit=units.KPA)


def named_in(text, keys):
    return {key for key in keys if re.search(rf"""["'`]{key}["'`]|values\.{key}\b""", text)}


def test_the_core_names_no_key_that_only_a_plugin_declares():
    provided = {key for method in registry().methods.values() for key in method.provides}
    keys = (provided | set(registry().properties)) - set(SHARED)
    assert named_in('rows["collapse_strain"]', keys) == {"collapse_strain"}
    files = [file for suffix in ("py", "html", "js") for file in CORE.rglob(f"*.{suffix}")]
    files += (CORE / "templates").rglob("*.html")
    outside = [CORE / "sdk", CORE / "site/demo", CORE / "bundled"]
    found = {
        str(file.relative_to(CORE)): named
        for file in files
        if not any(map(file.is_relative_to, outside)) and (named := named_in(file.read_text("utf-8"), keys))
    }
    assert found == {}


def test_the_bundled_tests_declare_all_that_they_provide():
    tests = [method for method in registry().methods.values() if not method.names_samples]
    assert {key for method in tests for key in method.provides} <= set(registry().declared_properties)


@pytest.mark.parametrize(
    ("declared", "fault"),
    [
        (Property(replace(NEW, key="depth_m")), "cannot be used"),
        (Property(replace(properties.COHESION, unit=units.MPA)), "another kind or unit"),
        (Property(NEW, headings="Новое"), "list of texts"),
        (Property(NEW, ags="LNMC_MC"), "water_content_pct already has"),
        (Property(NEW, ags="CONG_HIGT"), "another type or unit"),
        (Property(NEW, ags="SHBG_PCOH"), "not an AGS4 heading of one of"),
        (Property(NEW, ags="CONG_USED"), "fills in"),
        (Property(NEW, ags="SAMP_NEW", conditions=Text.plain("Why")), "no place for conditions"),
    ],
)
def test_a_faulty_declaration_is_refused(declared, fault):
    with pytest.raises(TypeError, match=fault):
        SHARED.extended([declared])


def test_two_plugins_may_declare_one_key_and_the_first_holds():
    first = Property(NEW, maximum=1)
    assert SHARED.extended([first]).extended([Property(NEW, maximum=2)])["new_kpa"] is first
