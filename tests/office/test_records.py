from decimal import Decimal
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from geolims.equipment.models import Apparatus, Calibration
from geolims.journals.services import start_journal
from geolims.lab.models import Laboratory
from geolims.samples.models import Layer, Project

LABORATORY = {"name": "Грунты", "language": "ru", "time_zone": "Europe/Minsk", "revision": 1}
LABORATORY |= {"opens_at": "9:00", "closes_at": "18:00", "weekdays": list("01234")}
LABORATORY |= {"remind_after_min": 15, "escalate_after_min": 120, "calibration_notice_days": 30}


def add_borehole(client, project, *layers):
    data = {"project": project.pk, "kind": "borehole", "name": "2"}
    for prefix, total in (("layers", len(layers) + 1), ("water_levels", 0)):
        data |= {f"{prefix}-TOTAL_FORMS": total, f"{prefix}-INITIAL_FORMS": 0}
    for row, layer in enumerate(layers):
        data |= {f"layers-{row}-{name}": cell for name, cell in zip(("top_m", "base_m", "unit"), layer, strict=False)}
    return client.post("/admin/samples/location/add/", data)


def calibrate(client, apparatus, table):
    data = {"apparatus": apparatus.pk, "calibrated_on": "01.01.2026", "valid_until": "01.02.2026", "table": table}
    return client.post("/admin/equipment/calibration/add/", data, follow=True).text


def test_layers_may_leave_gaps_but_not_overlap_or_borrow_a_unit(technician, project):
    foreign = Project.objects.create(code="P-2", name="Мост").units.create(code="1")
    assert "Слои «0–2,2» и «2–5»" in add_borehole(technician, project, ("0", "2,2"), ("2", "5")).text
    assert "к другому объекту" in add_borehole(technician, project, ("0", "2", foreign.pk)).text
    assert "Подошва" in add_borehole(technician, project, ("3", "2")).text
    add_borehole(technician, project, ("0", "2,2"), ("3", "5"))
    assert list(Layer.objects.values_list("base_m", flat=True)) == [Decimal("2.2"), 5]


def test_a_unit_keeps_its_project_and_a_repeated_number_is_a_form_error(manager, project):
    project.units.create(code="1")
    unit = project.units.create(code="2")
    url, other = f"/admin/samples/geologicalunit/{unit.pk}/change/", Project.objects.create(code="P-2", name="Мост")
    assert manager.get(url).context["adminform"].form.fields["project"].disabled
    assert manager.post(url, {"code": "1", "revision": 1}).context["errors"]
    manager.post(url, {"project": other.pk, "code": "3", "revision": 1})
    assert project.units.filter(code="3").exists()


def test_a_pasted_calibration_reaches_open_journals_and_the_landing_page(manager, sample, now):
    apparatus = Apparatus.objects.create(number="7")
    typed = {"specimens": [{"id": "1", "role": "natural", "apparatus": "7"}]}
    journal = start_journal(sample, "gost-23161", author=None, now=now, typed=typed)
    assert "-5" in calibrate(manager, apparatus, "-5 0,03").replace("−", "-")
    assert "убывает с 0,3 мм при 50 кПа" in calibrate(manager, apparatus, "100 0,05\r\n50 0,3")
    assert not Calibration.objects.exists()
    assert "Пересчитано открытых журналов: 1" in calibrate(manager, apparatus, "0 0\r\n50 0,03\r\n1 000\t0.24\r\n")
    journal.refresh_from_db()
    points = [(point["pressure_kpa"], point["deformation_mm"]) for point in journal.result.equipment[0]["points"]]
    assert points == [("50", "0.03"), ("1000", "0.24")]
    assert (
        "50\t0,03\n1000\t0,24"
        in manager.get(f"/admin/equipment/calibration/{Calibration.objects.get().pk}/change/").text
    )
    assert "срок истёк" in manager.get("/").text


def upload_logo(client, content):
    data = {**LABORATORY, "new_logo": SimpleUploadedFile("logo.png", content)}
    return client.post("/admin/lab/laboratory/1/change/", data, follow=True).text


def picture(kind, size, mode="RGB"):
    file = BytesIO()
    Image.new(mode, size).save(file, kind)
    return file.getvalue()


def test_only_a_logos_pixels_are_kept(manager):
    page = upload_logo(manager, picture("JPEG", (1800, 600), "CMYK") + b"trailing words")
    logo = bytes(Laboratory.current().logo)
    assert (Image.open(BytesIO(logo)).format, Image.open(BytesIO(logo)).size) == ("PNG", (900, 300))
    assert b"trailing" not in logo
    assert "data:image/png;base64," in page


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"<svg/>", "повреждён"), (picture("PNG", (99, 99))[:60], "повреждён"), (picture("PNG", (6000, 5000), "1"), "25")],
    ids=["svg", "cut short", "huge"],
)
def test_a_bad_logo_is_refused(manager, content, message):
    assert message in upload_logo(manager, content).split("errorlist", 1)[1][:200]
    assert not Laboratory.objects.exists()
