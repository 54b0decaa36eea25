from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import pytest

from geolims.sdk import InputError
from geolims.sdk.conversion import UNITS
from geolims.sdk.dates import Order, parse_date, parse_moment, split_time


@pytest.mark.parametrize(
    "typed",
    [
        "05.03.2026",
        "5.3.2026 г.",
        "2026-03-05",
        "2026/3/5",
        "20260305",
        "«5» марта 2026 года",
        "5-Mar-2026",
        "March 5, 2026",
    ],
)
def test_dates(typed):
    assert parse_date(typed) == date(2026, 3, 5)


@pytest.mark.parametrize(
    "typed",
    [
        *("31.02.2026", "05.03.26", "05.03.0026", "2026-03-05x", "2026-W10-4", "5 марок 2026", "05.03-2026", "1 мая 5"),
        *("05/03/2026", "13/03/2026", "2026-03-05 10:00", "٢٠٢٦-03-05", ""),
    ],
)
def test_what_is_not_surely_a_date_is_refused(typed):
    with pytest.raises(InputError):
        parse_date(typed)


def test_the_caller_may_know_the_order_and_allow_a_short_year():
    assert parse_date("05/03/26", order=Order.DAY_FIRST, short_year=True) == date(2026, 3, 5)
    assert parse_date("05/03/1998", order=Order.MONTH_FIRST) == date(1998, 5, 3)


@pytest.mark.parametrize(
    "typed",
    [
        "2026-03-05T10:30Z",
        "2026-03-05 13:30:00.000+03:00",
        "20260305T103000Z",
        "05.03.2026, 13:30",
        "5 Mar 2026 1:30 PM",
    ],
)
def test_moments(typed):
    assert parse_moment(typed, zone=ZoneInfo("Europe/Minsk")) == datetime(2026, 3, 5, 10, 30, tzinfo=UTC)


@pytest.mark.parametrize(
    "typed", ["05.03.2026", "05.03.2026 25:00", "05.03.2026 13:30 PM", "25.10.2026 02:30", "29.03.2026 02:30"]
)
def test_an_impossible_or_ambiguous_moment_is_refused(typed):
    with pytest.raises(InputError):
        parse_moment(typed, zone=ZoneInfo("Europe/Berlin"))


def test_a_moment_needs_some_zone_and_a_bad_time_is_not_cut_off():
    with pytest.raises(InputError, match="zone"):
        parse_moment("2026-03-05T10:30")
    assert split_time("2026-03-05T25:00") == ("2026-03-05T25:00", None)


def test_each_unit_is_known_by_its_own_spellings_and_no_other_units():
    for unit in UNITS.values():
        spellings = (
            {unit.ags} - {""}
            if " " in str(unit.label) or unit.code == "fraction"
            else {*unit.label.dump().values(), unit.ags}
        )
        for spelling in spellings - {"футы"}:
            assert [each.code for each in UNITS.values() if each.is_spelt(spelling)] == [unit.code], spelling
