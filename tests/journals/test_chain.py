"""From raw weighings to the full name through the real plugins, with nothing typed twice."""

from decimal import Decimal

import pytest

from geolims.journals.flow import choose_property
from geolims.journals.models import Journal
from geolims.journals.services import start_journal, type_in_properties
from geolims.registry.plugins import registry
from geolims.samples.models import Project, Sample


@pytest.fixture
def run_example(sample, now):
    """A method's example, without whatever the sample can tell it."""
    Project.objects.update(classification="gost-25100")

    def run(method_id):
        method = registry().methods[method_id]
        typed = {name: value for name, value in method.example.items() if name not in method.needs}
        return start_journal(sample, method_id, author=None, now=now, typed=typed)

    return run


def values():
    return Sample.objects.get().values


@pytest.mark.parametrize("step", [1, -1], ids=["in order", "backwards"])
def test_weighings_name_the_soil_and_collapsibility_joins_the_name(run_example, sample, now, step):
    type_in_properties(sample, {"natural_pressure_kpa": "75"}, author=None, now=now)
    for method_id in ["gost-5180", "gost-12536", "gost-23161"][::step]:
        run_example(method_id)
    weighed = ("water_content_pct", "density_g_cm3", "particle_density_g_cm3", "liquid_limit_pct", "plastic_limit_pct")
    assert [values()[key] for key in weighed] == ["15.6", "1.70", "2.70", "29.5", "18.7"]
    collapse = Journal.objects.get(method_id="gost-23161").result
    assert (collapse.from_sample["plasticity_index_pct"], collapse.from_sample["soil_type"]) == ("10.8", "loam")
    assert Journal.objects.get(method_id="gost-12536").result.from_sample == {"particle_density_g_cm3": "2.70"}
    assert values()["name"]["ru"] == "суглинок лёгкий пылеватый твёрдый среднепросадочный"


def test_limits_by_weighing_are_used_until_the_cones_are_chosen(run_example, sample, now):
    cone = run_example("fall-cone")
    run_example("gost-5180")
    collapse = run_example("gost-23161")
    assert (values()["liquid_limit_pct"], values()["plasticity_index_pct"]) == ("29.5", "10.8")
    by_cone = sample.properties.get(key="liquid_limit_pct", journal_id=cone.pk)
    choose_property(sample, by_cone.pk, author=None, now=now)
    assert (values()["liquid_limit_pct"], values()["plasticity_index_pct"]) == ("31.1", "12.3")  # both limits follow
    assert "тяжёлый" in values()["name"]["ru"]
    assert Decimal(Journal.objects.get(pk=collapse.pk).result.from_sample["plasticity_index_pct"]) == Decimal("12.3")
