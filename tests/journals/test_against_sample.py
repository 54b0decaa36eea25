from decimal import Decimal

from geolims.journals.models import Journal
from geolims.journals.services import start_journal, type_in_properties


def test_a_typed_value_that_contradicts_the_sample_is_a_departure_for_as_long_as_it_does(sample, now, toy_methods):
    def findings(known):
        type_in_properties(sample, {"water_content_pct": known}, author=None, now=now)
        return [(each.code, each.field, each.likely) for each in Journal.objects.get().result.calculated.findings]

    start_journal(sample, "doubling", author=None, now=now, typed={"water_content_pct": "2.31"})
    assert findings("23.4") == [("sample_disagrees", "water_content_pct", Decimal("23.1"))]
    assert findings("60") == [("sample_disagrees", "water_content_pct", None)]
    assert findings("2.5") == []
    assert findings("60") != []
    assert findings("2.31") == []
