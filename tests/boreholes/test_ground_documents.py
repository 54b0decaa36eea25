import io
from datetime import date
from decimal import Decimal as D
from itertools import combinations

import pdfplumber
import pytest
from django.contrib.auth.models import User
from django.urls import reverse
from django.utils import timezone

from geolims.journals.services import type_in_properties
from geolims.reports.jobs import run_job
from geolims.reports.models import Report
from geolims.reports.services import stored_content
from geolims.samples.models import Lithology, Location, Sample
from geolims.samples.services import register_samples
from geolims.site.demo.site import add_site

MM = 72 / 25.4
LONG = "Суглинок бурый, с прослоями песка <b>мелкого</b> и гнёздами ожелезнения, с гравием до 10 %. " * 4


@pytest.fixture
def demo(db, now):
    User.objects.create_user("technician")
    return add_site(now.date(), now=now).project


@pytest.fixture
def deep(project, now):
    """60 m with no collar elevation: a stack of thin layers, a gap, and crowded water levels and samples."""
    hole = Location.objects.create(project=project, name="60")
    bases = [D("0.3"), *(2 + D(step) / 10 for step in range(30)), 12, 25, D("25.05"), 31, 44, 60]
    for place, (top, base) in enumerate(zip([0, *bases], bases, strict=False)):
        if top != D("25.05"):
            hole.layers.create(
                top_m=top,
                base_m=base,
                lithology=Lithology.values[place % 9],
                stratigraphic_index="lgQ2sz",
                water_bearing=base == 12,
                description=f"{LONG}конец{place}." if place % 3 != 1 else f"Песок конец{place}.",
            )
    for day, depth in enumerate(["5", "5.1", "5.1", "-0.4", *["33"] * 5], 1):
        hole.water_levels.create(depth_m=D(depth), measured_on=date(2026, 2, day))
    depths = ["6", "6.05", "6.1", "27", "60"]
    register_samples([Sample(project=project, location=hole, depth_m=D(depth)) for depth in depths], now=now)
    return hole


def printed(client, url, meanwhile=lambda: None):
    assert client.post(url, {"language": "ru"}).status_code == 302
    meanwhile()
    report = Report.objects.latest("pk")
    run_job(report.pk, clock=timezone.now)
    report.refresh_from_db()
    assert report.is_done, report.cause
    return pdfplumber.open(io.BytesIO(stored_content(report)))


def column_url(hole):
    return reverse("ground:column", args=[hole.pk])


def section_url(project, *names):
    places = (f"place_{project.locations.get(name=name).pk}={place}" for place, name in enumerate(names, 1))
    return f"{reverse('ground:section', args=[project.pk])}?{'&'.join(places)}"


def shaft_heights_mm(page):
    return [rect["height"] / MM for rect in page.rects if abs(rect["width"] / MM - 2.4) < 0.01 and rect["fill"]]


def test_the_worked_example_prints_at_true_scale_as_it_was_when_asked_for(admin_client, demo):
    hole = demo.locations.get(name="1")
    page = printed(admin_client, column_url(hole), meanwhile=hole.layers.all().delete).pages[0]
    assert shaft_heights_mm(page)[:2] == pytest.approx([22, 51], abs=0.02)
    text = page.extract_text()
    for expected in ("133,4", "128,3", "1:100", "суглинок тугопластичный", "228 кПа", "300 кПа", "ГОСТ 21.302"):
        assert expected in text


def test_another_scale(admin_client, demo):
    page = printed(admin_client, column_url(demo.locations.get(name="1")) + "?scale=50").pages[0]
    assert shaft_heights_mm(page)[:2] == pytest.approx([44, 102], abs=0.02)


def test_a_deep_hole_runs_over_pages_and_no_text_collides_or_is_lost(admin_client, deep):
    pages = printed(admin_client, column_url(deep)).pages
    sheets = [page for page in pages if shaft_heights_mm(page)]
    assert len(sheets) >= 3
    assert sum(sum(shaft_heights_mm(page)) for page in sheets) == pytest.approx(600, abs=0.2)
    text = " ".join(page.extract_text() for page in pages)
    assert all(layer.description.split()[-1] in text for layer in deep.layers.all())
    assert all(f"0{day}.02.2026" in text for day in range(1, 10))
    for expected in ("<b>мелкого</b>", "Интервал не описан", "Отметка устья неизвестна", "Пробы вне описанных слоёв"):
        assert expected in text
    for page in sheets:
        words = [word for word in page.extract_words(x_tolerance=1, y_tolerance=0.1) if word["upright"]]
        assert {"Описание", "Пробы", "lgQ2sz"} <= {word["text"] for word in words}
        for one, other in combinations(words, 2):
            across = min(one["x1"], other["x1"]) - max(one["x0"], other["x0"])
            down = min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])
            assert min(across, down) < 0.5, (one["text"], other["text"])


def test_each_sample_of_a_layer_keeps_its_own_values(admin_client, demo, now):
    hole = demo.locations.get(name="1")
    sample = Sample(project=demo, location=hole, depth_m=D("6.9"), depth_base_m=D("7.5"))
    register_samples([sample], now=now)
    soil = {"water_content_pct": 18, "density_g_cm3": "2.13", "particle_density_g_cm3": "2.71"}
    type_in_properties(sample, {**soil, "liquid_limit_pct": 35, "plastic_limit_pct": 18}, author=None, now=now)
    page = admin_client.get(column_url(hole), headers={"accept-language": "en"}).text
    loam = page.partition("Layer 2 · ")[2]
    assert "= 228 kPa" in loam
    assert "= 300 kPa" in loam
    assert "The sample reaches beyond this layer." in loam


def test_a_section_has_true_spacing_and_elevations(admin_client, demo):
    (page,) = printed(admin_client, section_url(demo, "1", "2", "5", "3", "4") + "&horizontal=500").pages
    assert (page.width / MM, page.height / MM) == pytest.approx((594, 420), abs=0.1)
    assert "горизонтальный 1:500, вертикальный 1:100" in page.extract_text()
    shafts = [rect for rect in page.rects if abs(rect["width"] / MM - 1.4) < 0.01]
    first, second = shafts[0], shafts[2]
    assert (second["x0"] - first["x0"]) / MM == pytest.approx((48.5**2 + 62**2) ** 0.5 * 2, abs=0.02)
    assert (first["top"] - second["top"]) / MM == pytest.approx(92, abs=0.02)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"easting_m": None}, "Borehole 2 has no coordinates"),
        ({"collar_elevation_m": None}, "Borehole 2 has no collar elevation"),
        ({"northing_m": 5120, "easting_m": 2040}, "Borehole 1 and Borehole 2 have the same coordinates"),
        ({"northing_m": 5120000}, "does not fit an A0 sheet"),
    ],
)
def test_a_section_is_refused_with_its_cause(admin_client, demo, change, message):
    demo.locations.filter(name="2").update(**change)
    response = admin_client.post(section_url(demo, "1", "2"), headers={"accept-language": "en"})
    assert response.status_code == 400
    assert message in response.text
    assert not Report.objects.exists()


def test_the_bulk_action_offers_the_holes_along_their_line(admin_client, demo):
    holes = demo.locations.filter(name__in="12345")
    chosen = {"action": "draw_section", "_selected_action": [hole.pk for hole in holes]}
    response = admin_client.post(reverse("admin:samples_location_changelist"), chosen)
    assert response.url == section_url(demo, "1", "2", "5", "3", "4")
    assert "<pattern" in admin_client.get(response.url).text


@pytest.mark.parametrize(
    ("entered", "outcome"),
    [
        ({"slope_length_m": "4,4", "slope_angle_deg": "30"}, D("3.2")),
        ({"elevation_of_top_m": "135.6", "elevation_of_base_m": "133.4"}, D("3.2")),
        ({"slope_length_m": "4,4", "slope_angle_deg": "30", "base_m": "5"}, "different bases (3.20; 5 m)"),
        ({"slope_length_m": "4,4"}, "Give both the length"),
        ({"slope_length_m": "4,4", "slope_angle_deg": "120"}, "at most 90°"),
        ({"elevation_of_top_m": "1", "elevation_of_base_m": "2"}, "must be below that of the top"),
        ({}, "This field is required"),
    ],
)
def test_an_outcrop_layer_gets_its_true_thickness(admin_client, project, entered, outcome):
    form = {"project": project.pk, "kind": "outcrop", "name": "7", "layers-0-top_m": "1"}
    form |= {"layers-TOTAL_FORMS": 2, "layers-INITIAL_FORMS": 0}
    form |= {"water_levels-TOTAL_FORMS": 0, "water_levels-INITIAL_FORMS": 0}
    form |= {f"layers-0-{name}": value for name, value in entered.items()}
    response = admin_client.post(reverse("admin:samples_location_add"), form, headers={"accept-language": "en"})
    if isinstance(outcome, str):
        assert outcome in response.text
        assert not Location.objects.exists()
    else:
        assert Location.objects.get().layers.get().base_m == outcome
