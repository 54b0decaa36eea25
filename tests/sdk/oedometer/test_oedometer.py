from decimal import Decimal as D
from itertools import permutations

import pytest

from geolims.sdk import REQUIRED, Level, Result, Text, field, oedometer, round_to
from geolims.sdk.parsing import parse_journal
from geolims.sdk.properties import SoilType


class Reading(oedometer.Reading):
    state: oedometer.State = field(Text.plain("State"), default=REQUIRED)
    cycle: int = field(Text.plain("Cycle"), default=0)

    def branch(self):
        return self.cycle


Journal = oedometer.OedometerJournal[oedometer.Specimen, Reading]
NATURAL = {"id": "1", "role": "natural", "ring_height_mm": 25}


def row(pressure, dial1, dial2=None, time=None, **more):
    cells = {"pressure_kpa": pressure, "dial1_mm": dial1, "dial2_mm": dial2, "elapsed_min": time}
    return {"specimen": "1", "state": "unsoaked", **cells, **more}


def read(*readings, calibration=((1000, 0),), specimens=(NATURAL,), **header):
    points = [{"specimen": "1", "pressure_kpa": p, "deformation_mm": r} for p, r in calibration]
    typed = {"specimens": list(specimens), "readings": list(readings), "calibration": points, **header}
    journal, result = parse_journal(Journal, typed).journal, Result()
    runs = oedometer.read_runs(result, journal)
    if "natural_pressure_kpa" in header:
        oedometer.set_reference_heights(result, journal, runs, runs[0], clause="8.1")
    return result, runs


def curve(*points):
    return [(D(x), D(y)) for x, y in points]


def test_compression_is_the_mean_travel_less_the_interpolated_calibration():
    specimen = {**NATURAL, "dial1_zero_mm": 1, "dial2_zero_mm": 2}
    rows = row(25, "1.2", "2.4"), row(75, "1.5", "2.7")
    result, [run] = read(*rows, specimens=[specimen], calibration=[(100, "0.06"), (50, "0.04")])
    assert run.compressions("unsoaked") == curve((25, "0.28"), (75, "0.55"))
    assert not result.findings


def test_a_curve_stops_where_the_calibration_does():
    result, [run] = read(row(50, 1), row(51, 2), calibration=[(50, 0)])
    assert run.compressions("unsoaked") == curve((50, 1))
    assert result.codes(Level.ERROR) == {"calibration_out_of_range"}


@pytest.mark.parametrize("points", [[(50, "0.1"), ("50.0", "0.2")], [(0, "0.1"), (50, "0.2")]])
def test_a_calibration_that_contradicts_itself_gives_no_values(points):
    result, [run] = read(row(50, 1), calibration=points)
    assert (result.codes(), run.compressions("unsoaked")) == ({"conflicting_calibration"}, [])


@pytest.mark.parametrize(
    ("readings", "final", "finding"),
    [
        ([(1, 5), (3, 60), (2, 10)], 3, None),
        ([(1, 5), (2, 60), (3, 60)], None, ("error", "conflicting_readings")),
        ([(1, 5), (2, 5), (3, 60)], 3, ("warning", "conflicting_readings")),
        ([(1, 5), (3, 60), (3, 60)], 3, ("note", "duplicate_reading")),
        ([(1, 5), (2, 60), (3, None)], None, ("error", "conflicting_readings")),
        ([(1, 5), (3, 60), (3, None)], 3, ("note", "duplicate_reading")),
        ([(2, None), (3, None)], None, ("error", "conflicting_readings")),
    ],
)
def test_the_final_value_never_depends_on_row_order(readings, final, finding):
    for order in permutations(readings):
        result, [run] = read(*(row(50, dial, time=time) for dial, time in order))
        assert run.steps[0].compression_mm == final
        assert [(found.level, found.code) for found in result.findings] == ([finding] if finding else [])


def test_spellings_of_one_pressure_are_one_step():
    _result, [run] = read(row("50.0", 1, time=5), row("5e1", 2, time=10))
    assert [(str(step.pressure_kpa), step.compression_mm) for step in run.steps] == [("50", 2)]


def test_unloading_steps_follow_loading_by_falling_pressure():
    result, [run] = read(row(0, "1.5", cycle=1), row(50, "1.8", cycle=1), row(100, 2), row(50, 1))
    assert [step.pressure_kpa for step in run.steps] == [50, 100, 50, 0]
    assert run.compressions("unsoaked", branch=1) == curve((50, "1.8"), (0, "1.5"))
    assert not result.findings


@pytest.mark.parametrize(
    ("rows", "specimens", "codes"),
    [
        ([row(50, 1, 1), row(100, 2)], [NATURAL], {"dial_missing"}),
        ([row(50, 1), row(100, 2)], [NATURAL], set()),
        ([row(50, 2, 2)], [{**NATURAL, "dial1_zero_mm": 1}], {"dial_zero"}),
        ([row(0, 1), row(50, 2)], [NATURAL], {"dial_zero"}),
        ([row(0, 0), row(50, 2)], [NATURAL], set()),
        ([row(50, "-0.2")], [NATURAL], {"compression_decreases"}),
        ([row(50, 1), row(100, "0.99")], [NATURAL], set()),
        ([row(50, 1), row(100, "0.98")], [NATURAL], {"compression_decreases"}),
        ([row(50, 25)], [NATURAL], {"impossible_compression"}),
        ([row(50, 1)], [NATURAL, NATURAL], {"duplicate_specimen"}),
        ([row(50, 1)], [{"id": "1"}], {"unknown_specimen"}),
    ],
)
def test_doubtful_readings_are_named(rows, specimens, codes):
    assert read(*rows, specimens=specimens)[0].codes() == codes


@pytest.mark.parametrize(
    ("rows", "stable", "growth"),
    [
        ([(1, 1, 60), ("1.01", "1.01", 240)], True, "0.01"),
        ([(1, 1, 60), ("1.01", "1.02", 240)], False, "0.015"),
        ([(1, 1, 60), ("0.98", "0.98", 240)], False, "-0.02"),
        ([(1, 1, 61), (1, 1, 240)], False, None),
        ([(0, 0, 5), (1, 1, 50), (2, 2, 61), (1, 1, 240)], True, "0"),
        ([(1, None, 60), (1, 3, 240)], True, "0"),
        ([(1, 1, 60), (2, 2, 60), (2, 2, 240)], False, "1"),
    ],
)
def test_stabilisation_compares_with_the_latest_reading_a_period_before(rows, stable, growth):
    result, runs = read(*(row(50, *cells) for cells in rows))
    found = oedometer.stabilisation(runs[0].steps[0], oedometer.SETTLED)
    assert (found.stable, found.growth_mm) == (stable, growth and D(growth))
    oedometer.check_stabilisation(result, runs, lambda _run, _step: oedometer.SETTLED, clause="7.3")
    assert ("not_stabilised" in result.codes()) is not stable


def test_a_method_may_leave_a_step_unjudged():
    result, runs = read(row(50, 1), row(50, 2, time=5, state="leaching"))
    criteria = {"unsoaked": oedometer.SETTLED}
    oedometer.check_stabilisation(result, runs, lambda _run, step: criteria.get(step.state), clause="")
    assert result.codes() == {"stabilisation_not_shown"}


@pytest.mark.parametrize(
    ("pressure", "height", "codes"),
    [
        (0, "25", set()),
        (25, "24.8", set()),
        (75, "24.5", set()),
        (100, "24.4", set()),
        (150, "24.2", {"reference_height_extrapolated"}),
        (10000, None, {"reference_height_extrapolated", "impossible_compression", "implausible"}),
        (None, None, {"missing_input"}),
    ],
)
def test_reference_height(pressure, height, codes):
    specimens = [NATURAL, {"id": "2", "role": "soaked", "ring_height_mm": 20}]
    result, runs = read(row(50, "0.4"), row(100, "0.6"), specimens=specimens, natural_pressure_kpa=pressure)
    assert [run.reference_height_mm for run in runs] == ([D(height), D(height) * 20 / 25] if height else [None, None])
    assert result.codes() == codes


def test_reference_height_is_not_extrapolated_over_a_lost_step():
    result, _runs = read(row(50, "0.4"), row(100, "0.6"), row(100, "0.7"), natural_pressure_kpa=80)
    assert result["reference_height_mm"] is None


@pytest.mark.parametrize(
    ("points", "pressure"),
    [
        ([(100, "0.02")], 50),
        ([(0, "-0.02"), (90, "0.025")], 60),
        ([(0, "0.01"), (50, "0.02")], 0),
        ([(50, "0.01"), (100, "0.005"), (150, "0.03")], 50),
        ([(50, "0.0099")], 50),
        ([(50, "0.00949")], None),
    ],
)
def test_threshold_pressure(points, pressure):
    result = Result()
    assert oedometer.threshold_pressure(result, curve(*points), "ε", clause="") == pressure
    assert ("threshold_not_reached" in result.codes()) is (pressure is None)


def test_hanger_mass():
    # 100 kPa on 60 cm² is 600 N; through a 1:10 lever, 60 N.
    assert round_to(oedometer.hanger_mass(D(100), D(60), D(10)), "0.001") == D("6.118")


def test_compressibility_is_over_the_ring_height():
    start, end = curve((100, "0.25"), (200, "0.75"))
    assert oedometer.compressibility(start, end, D(25), D("0.8")) == oedometer.Interval(
        D("0.03"), D("0.746"), D("0.36"), 5
    )
    assert oedometer.compressibility(start, (D(200), start[1]), D(25), None).modulus_mpa is None


@pytest.mark.parametrize(
    ("soil", "index", "hours"),
    [
        ("sand", None, "0.5"),
        ("sandy_loam", 5, 3),
        ("loam", "11.9", 6),
        ("loam", 12, 12),
        ("loam", None, 12),
        ("clay", "21.9", 12),
        ("clay", 22, 18),
        (None, 5, 18),
    ],
)
def test_strain_criterion(soil, index, hours):
    criterion = oedometer.strain_criterion(D(25), soil and SoilType(soil), index and D(index))
    assert criterion == oedometer.Criterion(D("0.0125"), D(hours) * 60)
    assert oedometer.strain_criterion(D(25), soil and SoilType(soil), None, organic=True).period_min == 24 * 60


def test_first_sand_step():
    assert [oedometer.first_sand_step(D(e)) for e in ("0.60", "0.61", "0.74", "0.75")] == [50, 25, 25, D("12.5")]
