import pytest
from django.template import Context, Template

from geolims.journals.models import Journal
from geolims.journals.readings import ReadingChange
from geolims.journals.services import save_journal, start_journal, type_in_properties

pytestmark = pytest.mark.usefixtures("toy_methods")


@pytest.fixture
def start(sample, now):
    return lambda method, **typed: start_journal(sample, method, author=None, now=now, typed=typed)


def values(sample):
    sample.refresh_from_db()
    return sample.values


def test_a_result_becomes_a_property_and_its_dependants_follow(sample, start):
    start("doubling")
    start("drying", weighings=[{"wet_g": 120, "dry_g": 100}])
    assert (values(sample)["water_content_pct"], values(sample)["doubled_pct"]) == ("20.0", "40.0")


def test_a_value_typed_in_the_journal_wins_over_the_samples(sample, start):
    start("drying", weighings=[{"wet_g": 120, "dry_g": 100}])
    start("doubling", water_content_pct=5)
    assert values(sample)["doubled_pct"] == "10.0"


def test_a_journals_value_is_used_before_a_typed_one_and_both_are_kept(sample, start, now):
    type_in_properties(sample, {"water_content_pct": "11,5"}, author=None, now=now)
    assert values(sample)["water_content_pct"] == "11.5"
    start("drying", weighings=[{"wet_g": 120, "dry_g": 100}])
    assert values(sample)["water_content_pct"] == "20.0"
    assert sample.properties.filter(key="water_content_pct").count() == 2


def test_a_result_with_an_error_withdraws_its_properties(sample, start, now):
    start("doubling")
    drying = start("drying", weighings=[{"wet_g": 120, "dry_g": 100}])
    save_journal(drying, author=None, now=now, entries=[ReadingChange("weighings", {"dry_g": 90})])
    assert values(sample).keys().isdisjoint({"water_content_pct", "doubled_pct"})


def test_a_property_that_the_field_cannot_hold_is_not_filled_in(sample, start, now):
    type_in_properties(sample, {"water_content_pct": 900}, author=None, now=now)
    assert start("doubling").result.from_sample == {}


def test_an_approved_dependant_is_flagged_and_left_alone(sample, start, now):
    type_in_properties(sample, {"water_content_pct": 10}, author=None, now=now)
    doubling = start("doubling")
    Journal.objects.filter(pk=doubling.pk).update(status=Journal.Status.APPROVED)
    for typed, stale in ((12, True), (10, False)):
        type_in_properties(sample, {"water_content_pct": typed}, author=None, now=now)
        doubling = Journal.objects.get(pk=doubling.pk)
        assert (doubling.is_stale, doubling.result.calculated["doubled_pct"]) == (stale, 20)


def test_a_journal_that_does_not_depend_on_the_change_is_not_recalculated(sample, start, now):
    drying = start("drying", weighings=[{"wet_g": 120, "dry_g": 100}])
    type_in_properties(sample, {"density_g_cm3": 2}, author=None, now=now.replace(year=2027))
    assert Journal.objects.get(pk=drying.pk).result.calculated_at == now


def test_a_django_template_sees_a_results_findings(start):
    result = start("drying", weighings=[{"dry_g": 100}]).result.calculated
    template = Template("{% for finding in result.findings %}{{ finding.code }}{% endfor %}")
    assert template.render(Context({"result": result})) == "incomplete_row"
