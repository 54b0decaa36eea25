import pytest

from geolims.journals.corrections import ReasonNeeded
from geolims.journals.services import save_journal, start_journal

FIRST, SECOND = {"id": "1", "ring_height_mm": "25"}, {"id": "2", "ring_height_mm": "20"}
SAVED = {"natural_pressure_kpa": "100", "specimens": [FIRST, SECOND]}


@pytest.fixture
def saved(api, sample, now):
    return start_journal(sample, "gost-23161", author=api.user, now=now, typed=SAVED)


@pytest.mark.parametrize(
    ("change", "corrected"),
    [
        ({"natural_pressure_kpa": "110"}, [("100", "110")]),
        ({"natural_pressure_kpa": None}, [("100", "")]),
        ({"specimens": [SECOND]}, [("25", "")]),
        ({"specimens": [SECOND | {"id": "1"}, FIRST | {"id": "2"}]}, [("25", "20"), ("20", "25")]),
    ],
)
def test_correcting_a_saved_number_needs_a_reason(saved, now, change, corrected):
    with pytest.raises(ReasonNeeded) as refusal:
        save_journal(saved, author=None, now=now, header=SAVED | change, revision=1, reason=" ")
    assert [(each.old, each.new) for each in refusal.value.corrections] == corrected


def test_filling_in_needs_none(saved, now):
    rows = [{"id": "0", "ring_height_mm": "30"}, FIRST | {"ring_diameter_mm": "87"}, SECOND]
    header = {"natural_pressure_kpa": "100,0", "specimens": rows, "remarks": "x"}
    assert save_journal(saved, author=None, now=now, header=header, revision=1).revision == 2


def test_the_api_may_give_a_reason(api, saved, client):
    path = f"journals/{saved.pk}/"
    api.patch(path, {"revision": 1, "header": {"natural_pressure_kpa": 110}})
    api.patch(path, {"revision": 2, "header": {"natural_pressure_kpa": 120}, "reason": "Misread"})
    client.force_login(api.user)
    assert "Misread" in client.get(f"/admin/journals/journal/{saved.pk}/history/", follow=True).text
