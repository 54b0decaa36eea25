"""The passport, a protocol, the exports and the API say the same of a sample."""

import json

from django.utils import translation

from geolims.journals.models import Journal
from geolims.journals.review.services import act_on_journal
from geolims.journals.services import save_journal, start_journal, type_in_properties
from geolims.passport.content import journals_of, passport_of
from geolims.registry.plugins import registry
from geolims.reports.snapshot import snapshot_of
from tests.support.issuing import approve, person


def test_a_retest_of_the_classification_changes_nothing_until_it_is_approved(sample, now, by_api, exported):
    def said():
        with translation.override("ru"):
            sample.refresh_from_db()
            passport = passport_of(sample, journals_of(sample))
            printed = snapshot_of(Journal.objects.get(pk=first.pk).result, now=now)["subject"]["soil_name"]
        [record] = json.loads(exported(sample.project, "json"))
        name = by_api(sample)["name"]
        assert passport["name"].lower() == record["name"] == name == printed.removesuffix(" (предварительно)")
        assert bool(passport["name_unapproved"]) == ("name" in record["unapproved"]) == (printed != name)
        return name.split()[0], printed != name

    type_in_properties(sample, {"liquid_limit_pct": 30, "plastic_limit_pct": 18}, author=None, now=now)
    first = start_journal(sample, "stb-943", author=None, now=now, typed={"water_content_pct": 20})
    assert said() == ("суглинок", True)
    approve(first, now)
    assert said() == ("суглинок", False)

    act_on_journal(first, "retest", author=person("Approver"), now=now, comment="Doubt")
    retest = first.sample.journals.latest("pk")
    save_journal(retest, author=None, now=now, header={"liquid_limit_pct": 45}, revision=retest.revision)
    assert said() == ("суглинок", False)
    approve(retest, now)
    assert said() == ("глина", False)

    start_journal(sample, "gost-5180", author=None, now=now, typed=registry().method("gost-5180").example)
    assert said()[1] is True
