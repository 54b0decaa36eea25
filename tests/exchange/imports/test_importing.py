from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from geolims.exchange.imports import batches
from geolims.exchange.imports.importing import prepare, preview, write
from geolims.exchange.records import GivenValue, LayerRecord, LocationRecord, Place, Records, SampleRecord
from geolims.history.models import Change
from geolims.registry.services import enabled_method
from geolims.samples.models import Layer, Location, Project, Sample, SampleProperty
from geolims.samples.properties import reported
from geolims.sdk import InputError
from tests.access.lab import Lab

pytestmark = pytest.mark.django_db

LOAM = {
    "water_content_pct": "23.0",
    "density_g_cm3": "1.95",
    "particle_density_g_cm3": "2.71",
    "liquid_limit_pct": "35.0",
    "plastic_limit_pct": "18.0",
}


def loam(reference="1", values=None, **facts):
    properties = {key: GivenValue(value) for key, value in (LOAM | (values or {})).items() if value is not None}
    facts = {"location": "1", "depth_m": Decimal(2), "place": Place("S", 5)} | facts
    return SampleRecord(reference=reference, properties=properties, **facts)


def quiet(*_state):
    pass


@pytest.fixture
def bring(now):
    def bring(*samples, name="lab.csv", code="P", dry_run=False, **records):
        work = prepare(Records(samples=list(samples), **records), name=name, code=code, progress=quiet)
        preview(work, now=now) if dry_run else write(work, author=None, now=now, progress=quiet)
        work.said = " ".join(str(each.message) for row in (work, *work.rows) for each in row.problems)
        return work

    return bring


def test_a_file_is_previewed_then_imported_once(bring):
    assert bring(loam(unit="2"), dry_run=True).counts["added"] == 1
    assert not Project.objects.exists()
    bring(loam(unit="2"))
    sample = Sample.objects.get()
    assert (sample.unit.code, sample.location.name, sample.values["void_ratio"]) == ("2", "1", "0.71")
    assert set(sample.properties.values_list("origin", "source")) == {("import", "lab.csv")}
    assert Change.objects.filter(model="samples.sampleproperty", channel="import", reason="lab.csv").count() == 5
    changes = Change.objects.count()
    assert bring(loam(unit="2", values={"water_content_pct": "23"}), name="copy.csv").counts["unchanged"] == 1
    assert (Change.objects.count(), Sample.objects.get().revision) == (changes, 1)


def test_a_date_in_the_future_is_reported_and_left_out(bring):
    work = bring(loam(sampled_on=date(2026, 3, 2), received_on=date(2062, 3, 2)))
    assert work.counts["errors"] == 1 and "2062" in work.said
    assert Sample.objects.values_list("sampled_on", "received_on").get() == (date(2026, 3, 2), None)


def test_a_changed_file_changes_what_it_gave_and_nothing_typed(bring):
    bring(loam(unit="2", description="grey"), loam("2"))
    Sample.objects.filter(reference="1").update(description="typed")
    changed = {"water_content_pct": "20", "density_g_cm3": None}
    work = bring(loam(unit="3", description="brown", values=changed), loam("2"))
    sample = Sample.objects.get(reference="1")
    assert (sample.unit.code, sample.description, sample.revision) == ("3", "typed", 2)
    assert sample.values["liquidity_index"] == "0.12"
    assert "void_ratio" not in sample.values
    assert "“typed” is already entered" in work.said
    assert "withdrawn" in work.said
    assert "23.0 → 20" in work.said


def test_a_second_file_adds_to_the_same_samples(bring):
    bring(loam(values={"density_g_cm3": None}))
    bring(loam(values=dict.fromkeys(LOAM) | {"density_g_cm3": "1.95"}), name="rings.csv")
    assert Sample.objects.get().values["void_ratio"] == "0.71"


def test_an_approved_result_stays_in_use(bring):
    lab = Lab()
    journal = lab.add_journal("gost-5180", enabled_method("gost-5180").example)
    lab.act(journal, "submit", "technician")
    lab.act(journal, "approve", "engineer", "Agreed")
    before = Sample.objects.get().values["water_content_pct"]
    record = loam("", depth_m=Decimal(4), values=dict.fromkeys(LOAM) | {"water_content_pct": "7.7"})
    work = bring(record, code=lab.project.code)
    assert Sample.objects.get().values["water_content_pct"] == before != "7.7"
    assert "stays in use" in work.said


def test_twins_are_kept_apart_and_reported(bring):
    for _time in range(2):
        work = bring(loam(), loam(values={"water_content_pct": "20"}))
    assert work.counts["unchanged"] == Sample.objects.count() == 2
    assert "same sample: 2" in work.said


def test_rows_with_no_identity_never_overwrite_others(bring):
    for water in ("20", "21", "20"):
        bring(loam("", location="", depth_m=None, values={"water_content_pct": water}))
    assert sorted(each.values["water_content_pct"] for each in Sample.objects.all()) == ["20", "21"]


def test_impossible_values_are_left_out_and_their_samples_kept(bring):
    work = bring(
        loam("limits", {"liquid_limit_pct": "10"}),
        loam("pores", {"density_g_cm3": "2.71", "particle_density_g_cm3": "1.95"}),
        loam("water", {"water_content_pct": "-3"}, depth_base_m=Decimal(1)),
    )
    values = {sample.reference: sample.values for sample in Sample.objects.all()}
    assert work.counts["errors"] == 4
    assert "liquid_limit_pct" not in values["limits"]
    assert values["limits"]["void_ratio"] == "0.71"
    assert "density_g_cm3" not in values["pores"]
    assert values["pores"]["soil_type"] == "loam"
    assert "water_content_pct" not in values["water"]


def test_a_disagreement_beyond_rounding_is_listed(bring):
    assert not bring(loam(derived={"void_ratio": Decimal("0.709")})).said
    assert "the file has 0.75, but its own data give 0.71" in bring(loam(derived={"void_ratio": Decimal("0.75")})).said


def test_a_name_from_a_foreign_limit_says_so(bring):
    record = loam()
    record.properties["liquid_limit_pct"].method = "BS 1377"
    bring(record)
    assert all("BS 1377" in name for name in Sample.objects.get().values["name"].values())


def test_a_property_that_cannot_be_typed_has_its_label(bring):
    for modulus in ("5.25", "6"):
        bring(loam(values={"oedometer_modulus_mpa": modulus}))
        shown = reported(SampleProperty.objects.get(key="oedometer_modulus_mpa"))
        assert (shown.value, str(shown.quantity.unit)) == (Decimal(modulus), "MPa")


def test_layers_are_added_once_and_never_overlap(bring):
    layers = [LayerRecord(Decimal(top), Decimal(base)) for top, base in ((0, 2), (1, 3), (3, 4))]
    for _time in range(2):
        work = bring(locations=[LocationRecord("BH1", collar_elevation_m=Decimal(10), layers=layers)])
    assert (Location.objects.get().collar_elevation_m, Layer.objects.count(), work.counts["errors"]) == (10, 2, 1)


def test_a_name_is_matched_loosely_unless_the_file_declares_both(bring):
    bring(loam(location="Скв. 1"), loam("2", location="скв.1"), locations=[LocationRecord("1a"), LocationRecord("1A")])
    assert set(Location.objects.values_list("name", flat=True)) == {"Скв. 1", "1a", "1A"}


def test_a_fault_half_way_leaves_nothing(bring, monkeypatch):
    with pytest.raises(InputError, match=r"row 5.*longer than 100"):
        bring(loam(), loam("x" * 101))
    monkeypatch.setattr(batches, "insert_values", lambda *_rows, **_facts: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        bring(loam())
    assert not (Project.objects.exists() or Sample.objects.exists() or SampleProperty.objects.exists())


def test_queries_do_not_grow_with_the_rows(bring):
    counts = []
    for size in (1, 2, 30):
        with CaptureQueriesContext(connection) as queries:
            bring(*(loam(str(number)) for number in range(size)), code=str(size))
        counts.append(len(queries))
    assert counts[1] == counts[2]
