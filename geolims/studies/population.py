"""A project's samples by geological unit, with their values."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import QuerySet

from geolims.boreholes.facts import layer_of, stratum_of
from geolims.journals.project_states import ListedSample, listed_samples
from geolims.lab.language import natural_order
from geolims.samples.models import GeologicalUnit, Layer, Project, Sample
from geolims.sdk.results import Value
from geolims.sdk.studies import measured_numbers


@dataclass(frozen=True)
class Member:
    sample: Sample
    values: dict[str, Value]
    unapproved: set[str]


def accepted_samples(project: Project) -> QuerySet[Sample]:
    """Return a project's samples, less the rejected ones.

    A sample that was disposed of keeps its results; a rejected one has none to trust.
    """
    return Sample.objects.filter(project=project).exclude(status=Sample.Status.REJECTED).order_by("pk")


def by_unit(project: Project, samples: Iterable[Sample]) -> dict[GeologicalUnit | None, list[Sample]]:
    """Group samples by geological unit: a sample's own, or else its layer's.

    Every unit is there, in order, and None is last.
    """
    units = sorted(project.units.all(), key=lambda unit: natural_order(unit.code))
    by_id, by_code = {unit.pk: unit for unit in units}, {unit.code: unit for unit in units}
    strata = defaultdict(list)
    for layer in Layer.objects.filter(location__project=project).select_related("unit").order_by("top_m"):
        strata[layer.location_id].append(stratum_of(layer))
    groups: dict[GeologicalUnit | None, list[Sample]] = {unit: [] for unit in (*units, None)}
    for sample in samples:
        if sample.unit_id:
            groups[by_id.get(sample.unit_id)].append(sample)
        else:
            stratum = layer_of(sample, strata[sample.location_id or 0])
            groups[by_code.get(stratum.unit) if stratum else None].append(sample)
    return groups


def members_of(project: Project, samples: QuerySet[Sample]) -> dict[GeologicalUnit | None, list[Member]]:
    members = {
        listed.sample.pk: _member(listed)
        for listed in listed_samples(project, list(samples.values_list("pk", flat=True)))
    }
    groups = by_unit(project, (member.sample for member in members.values()))
    return {unit: [members[sample.pk] for sample in group] for unit, group in groups.items()}


def _member(listed: ListedSample) -> Member:
    measured_first = sorted(listed.state.in_use.values(), key=lambda item: item.stored is None)
    items = {item.key: item for item in measured_first}
    values = measured_numbers({key: item.reported for key, item in items.items() if isinstance(item.reported, Value)})
    return Member(listed.sample, values, {key for key in values if items[key].is_unapproved})
