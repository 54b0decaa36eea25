import json
from decimal import Decimal

import pytest

from geolims.sdk import Axis, Basis, Figure, Level, Mark, Quantity, Result, Series, Text, Unverified, Working, units
from geolims.sdk.properties import NAME, SOIL_TYPE, VOID_RATIO, SoilType

WORDS = Text.of(en="words", ru="слова")
PRESSURE = Quantity.number("pressure_kpa", WORDS, unit=units.KPA, step="10")
NOTE = Quantity.phrase("note", WORDS)


@pytest.fixture
def result():
    result = Result()
    result.report(VOID_RATIO, Decimal("0.695"))
    result.report(PRESSURE, None, basis=Basis.TABULATED, remark=WORDS)
    result.report(SOIL_TYPE, SoilType.LOAM)
    result.report(NAME, WORDS)
    result.tabulate("steps", WORDS, [PRESSURE, NOTE], [(104, False), (Decimal(0), "1.50")], in_protocol=False)
    result.warn("odd", WORDS, clause="4.1", field="readings.0")
    series = Series(None, [(Decimal(0), Decimal("0.010"))], markers=False, style=0)
    result.figures.append(Figure("f", WORDS, Axis(WORDS, log=True), Axis(WORDS), [series], [Mark(WORDS, x=Decimal(0))]))
    result.working.append(Working(WORDS, WORDS))
    for _again in range(2):
        result.rely_on(Unverified("table", WORDS, WORDS))
    return result


def test_a_result_survives_storage(result):
    loaded = Result.load(json.loads(json.dumps(result.dump())))
    assert loaded.values == result.values
    assert (loaded.findings, loaded.working) == (result.findings, result.working)
    assert loaded.unverified == [Unverified("table", WORDS, WORDS)]
    assert loaded.dump() == result.dump()
    assert str(loaded["void_ratio"]) == "0.70"
    assert loaded.values["soil_type"].quantity.show(loaded["soil_type"], "ru") == "суглинок"
    assert loaded.tables["steps"].rows == [{"pressure_kpa": 100, "note": False}, {"pressure_kpa": 0, "note": "1.50"}]
    assert (loaded.figures[0].series[0].style, loaded.figures[0].marks[0].x) == (0, 0)


def test_the_summary_is_plain_json(result):
    assert json.loads(json.dumps(result.summary("ru"))) == {
        "values": {"void_ratio": 0.7, "pressure_kpa": None, "soil_type": "loam", "name": "слова"},
        "tables": {"steps": [{"pressure_kpa": 100, "note": False}, {"pressure_kpa": 0, "note": "1.50"}]},
        "findings": [
            {
                "level": "warning",
                "code": "odd",
                "message": "слова",
                "clause": "4.1",
                "field": "readings.0",
                "likely": None,
            }
        ],
    }


def test_only_an_error_is_an_error(result):
    assert (result.has_errors, result["absent"]) == (False, None)
    result.error("bad", WORDS)
    assert (result.has_errors, result.codes(), result.codes(Level.WARNING)) == (True, {"odd", "bad"}, {"odd"})


def test_a_float_or_a_short_row_is_refused():
    with pytest.raises(TypeError, match="void_ratio"):
        Result().report(VOID_RATIO, 0.7)
    with pytest.raises(ValueError, match="shorter"):
        Result().tabulate("steps", WORDS, [PRESSURE, NOTE], [(1,)])
