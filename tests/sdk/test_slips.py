from dataclasses import replace
from decimal import Decimal as D

import pytest

from geolims.sdk import Journal, Method, Quantity, Result, Row, Text, field, mean, slips, table
from geolims.sdk.testing import check_case, check_slips

WORDS = Text.plain("m")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("0.94", "9.4"), ("940", "9.4"), ("4.9", "9.4"), ("1.5", "10.5"), ("5", "0.5"), ("9.04", "0.94"), ("-21", "-12")],
)
def test_one_slip_is_undone(typed, meant):
    limits = slips.around(D(meant) * D("1.01"), abs(D(meant)) / 50)
    assert slips.only_meaning("cell", D(typed), limits) == ("cell", D(typed), D(meant))


def test_what_no_slip_explains_gets_no_likely_value():
    limits = slips.around(D("4.2"), D("0.1"))
    assert slips.only_meaning("cell", D("3.17"), limits) is None
    assert slips.only_meaning("cell", D("3.17"), limits, offsets=[1, -1]).likely == D("4.17")


def test_nothing_is_offered_when_two_slips_fit_unless_the_instrument_rules_one_out():
    assert slips.only_meaning("cell", D("0.85"), (8, 9)) is None  # 8.5 or 8.05
    assert slips.only_meaning("cell", D("0.85"), (8, 9), places=1).likely == D("8.5")
    twins = {"first": D("1.2"), "second": D("1.2")}
    assert slips.best_correction(twins, lambda _path, value: value - 12, D("0.1")) is None


def test_the_stray_point_is_found_though_it_pulls_the_line():
    points = [(D(x), D(2 * x)) for x in (1, 2, 3, 4, 5)]
    assert slips.off_the_line(points, lambda _y: D("0.1")) is None
    assert slips.off_the_line([*points[:4], (D(50), D(10))], lambda y: y / 10) == (4, 100)
    assert slips.odd_one_out([D(5), D(50), D("5.2")], lambda middle: middle / 2) == (1, D("5.1"))
    assert slips.odd_one_out([D(5), D(6), D("5.2")], lambda middle: middle / 2) is None


def test_the_cell_that_explains_a_disagreement_is_offered_and_survives_storing():
    cells = {"wet": D("12.5"), "dry": D("1.02"), "blank": None}
    found = slips.best_correction(
        cells, lambda path, value: (now := cells | {path: value})["wet"] - now["dry"] - 2, D("0.4")
    )
    slips.report(result := Result(), "outlier", Text.plain("Off."), field="wet", correction=found)
    [finding] = Result.load(result.dump()).summary("ru")["findings"]
    assert (finding["field"], finding["likely"]) == ("dry", 10.2)
    assert finding["message"] == "Off. 1,02 — возможно, имелось в виду 10,2?"


class Weighing(Row):
    mass_g: D | None = field(WORDS)


class Weighings(Journal):
    weighings: list[Weighing] = table(WORDS)


def careless(journal):
    (result := Result()).report(Quantity.number("mass_g", WORDS), mean(row.mass_g for row in journal.weighings))
    return result


def careful(journal):
    result = careless(journal)
    if slips.odd_one_out([row.mass_g for row in journal.weighings], lambda middle: middle / 10):
        result.warn("outlier", WORDS)
    return result


def test_the_kit_fails_a_method_that_lets_slips_through():
    method = Method(id="m", title=WORDS, standard=WORDS, journal=Weighings, calculate=careful)
    journals = [{"weighings": [{"mass_g": mass} for mass in ("19.1", "19.2", "19.3")]}]
    check_slips(method, journals, {"mass_g": 1})
    with pytest.raises(AssertionError, match=r"(?s)let 9 of 9.*weighings.0.mass_g = 191.0"):
        check_slips(replace(method, calculate=careless), journals, {"mass_g": 1})
    with pytest.raises(AssertionError, match="nothing was checked"):
        check_slips(method, journals, {"mass_g": 1000})


def test_a_case_can_ask_for_an_alarm():
    method = Method(id="m", title=WORDS, standard=WORDS, journal=Weighings, calculate=careful)
    journal = {"weighings": [{"mass_g": mass} for mass in ("19.1", "192", "19.3")]}
    case = {"journal": journal, "expect": {"alarms": ["outlier"]}}
    check_case(method, case)
    with pytest.raises(AssertionError, match="no warning or error outlier"):
        check_case(replace(method, calculate=careless), case)
