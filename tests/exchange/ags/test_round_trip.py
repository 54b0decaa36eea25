import csv
import io
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from python_ags4 import AGS4

from geolims.exchange.ags import read_ags
from geolims.exchange.ags.dictionary import GROUPS, KEYS, OTHER
from geolims.exchange.ags.export import write_ags
from geolims.exchange.ags.transliteration import to_ascii
from geolims.exchange.imports.services import import_now
from geolims.journals.models import Journal
from geolims.journals.services import start_journal, type_in_properties
from geolims.registry.plugins import registry
from geolims.samples.models import Layer, Location, Project, Sample, SampleProperty
from geolims.samples.properties import in_use
from geolims.samples.services import register_samples
from geolims.sdk.ags import STANDARD
from tests.support.ags import QUIRKS

pytestmark = pytest.mark.django_db

REAL = Path(__file__).resolve().parents[4] / "shared" / "data" / "ags"
NOT_ERRORS = ("FYI", "Summary", "Metadata", "General")
COUNTED = ("LOCA", "GEOL", "SAMP", "LNMC", "LLPL", "GRAG")
COUNTS = {
    "causeway_20-0089.ags": (3, 17, 22, 12, 6, 6),
    "causeway_19-1541.ags": (21, 47, 54, 14, 14, 32),
    "hindley_mill.ags": (12, 71, 105, 11, 11, 4),
    "dlr_woolwich.ags": (25, 200, 951, 96, 42, 82),
}


@pytest.fixture
def imported(now, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path

    def run(content, code):
        import_now(content, name="a.ags", code=code, answers={}, dry_run=False, now=now, progress=lambda *_: None)
        return Project.objects.get(code=code)

    return run


def checked(path):
    """Only what the outside checker passes."""
    found = AGS4.check_file(str(path))
    assert {rule: errors[:3] for rule, errors in found.items() if not rule.startswith(NOT_ERRORS)} == {}
    assert "Summary of data" in found
    return path.read_bytes()


@pytest.fixture
def exported(tmp_path):
    def run(project):
        with (tmp_path / "out.ags").open("wb") as out:
            write_ags(project, out)
        return checked(tmp_path / "out.ags")

    return run


def tables(content):
    groups = {}
    for kind, *cells in filter(None, csv.reader(io.StringIO(content.decode("utf-8-sig", errors="replace")))):
        if kind == "GROUP":
            rows = groups[cells[0]] = []
        elif kind == "HEADING":
            headings = cells
        elif kind == "DATA":
            rows.append({name: cell.strip() for name, cell in zip(headings, cells, strict=False) if cell.strip()})
    return groups


def comparable(properties):
    def plain(value):
        if isinstance(value, list):
            return sorted((Decimal(point["size_mm"]), Decimal(point["passing_pct"])) for point in value)
        return value

    return {key: plain(value) for key, value in properties.items() if value is not False}


def values(project):
    def facts(sample):
        used = in_use(sample.properties.all())
        western = {key for key, each in used.items() if each.source_method and key.endswith("limit_pct")}
        properties = comparable({key: each.value for key, each in used.items()})
        return sample.depth_m, sample.depth_base_m, sample.kind, sample.sampled_on, properties, western

    return [facts(sample) for sample in project.samples.order_by("pk").prefetch_related("properties")]


def layers(project):
    found = Layer.objects.filter(location__project=project).order_by("location_id", "top_m")
    return list(found.values_list("top_m", "base_m", "lithology"))


@pytest.mark.skipif(not REAL.is_dir(), reason="the real files are not part of the project")
@pytest.mark.parametrize("name", COUNTS)
def test_real_files(name, imported, exported):
    content = (REAL / name).read_bytes()
    project = imported(content, "A")
    assert (project.locations.count(), len(layers(project)), project.samples.count()) == COUNTS[name][:3]
    out = exported(project)
    given, returned = tables(content), tables(out)
    assert tuple(len(returned[group]) for group in COUNTED) == COUNTS[name]
    for group in given.keys() & GROUPS:

        def cells(rows, group=group):
            return sorted(sorted((k, to_ascii(v)) for k, v in row.items() if k != "FILE_FSET") for row in rows)

        assert cells(returned[group]) == cells(given[group]), group
    if project.samples.count() < 100:
        again = imported(out, "B")
        assert (values(again), layers(again)) == (values(project), layers(project))
    else:  # a second import of these is slow, and it is given the same records
        first, second = (
            [{key: p.value for key, p in s.properties.items()} for s in read_ags(each).samples]
            for each in (content, out)
        )
        assert first == second


def test_the_labs_value_goes_out_beside_the_clients_and_wins_again(imported, exported, now):
    project = imported(QUIRKS.encode(), "A")
    sample = project.samples.earliest("pk")
    type_in_properties(sample, {"water_content_pct": "24.125", "organic_content_pct": "3.5"}, author=None, now=now)
    out = exported(project)
    groups = tables(out)
    assert [row["LNMC_MC"] for row in groups["LNMC"]] == ["-4", "21.55", "23", "24.125", "900"]
    assert len(groups["GEOL"]) == 4
    assert groups["SAMP"][1] == {"LOCA_ID": "BH1", "SAMP_TOP": "3.00", "SAMP_REF": "1", "SAMP_TYPE": "B"}
    assert groups["TRAN"][0]["TRAN_STAT"] == "Final"
    assert values(imported(out, "B")) == values(project)


def test_cyrillic_names_stay_apart(project, exported, now):
    samples = [
        Sample(project=project, reference=name, location=Location.objects.create(project=project, name=name))
        for name in ("1а", "1a", "Шурф «Щ»")
    ]
    odd = Sample(project=project, depth_m=Decimal("1.125"), sampled_on=date(2026, 1, 5), description='a "b",\n"c"|中')
    register_samples([*samples, odd], now=now)
    out = exported(project)
    rows = tables(out)["SAMP"]
    assert [row["LOCA_ID"] for row in rows] == ["1a~2", "1a", "Shurf 'Shch'", "UNKNOWN"]
    assert (rows[3]["SAMP_TOP"], rows[3]["SAMP_DESC"]) == ("1.125", 'a "b", "c"|{U+4E2D}')
    assert read_ags(out).samples[3].location == ""
    assert to_ascii("ЖБИ-2, Подъём №3") == "ZHBI-2, Pod''yom No3"


def test_an_empty_project_is_valid(project, exported):
    assert tables(exported(project))["PROJ"][0]["PROJ_NAME"] == "Zhiloy dom"


def test_collapse_test(sample, exported, now):
    start_journal(sample, "gost-23161", author=None, now=now, typed=registry().methods["gost-23161"].example)
    groups = tables(exported(sample.project))
    natural, soaked = groups["CONG"]
    assert (natural["CONG_TYPE"], soaked["CONG_TYPE"]) == ("SETTLESAT", "OEDOMETER")
    assert (natural["CONG_COLS"], natural["CONG_COLP"]) == ("0.053", "110")
    dry, wet = (Decimal(row["CONS_SETT"]) for row in groups["CONS"][5:7])
    assert abs(Decimal(natural["CONG_SATH"]) - 100 * (wet - dry) / 25) <= Decimal("0.05")
    assert "at 300 kPa" in natural["CONG_REM"]
    last = groups["CONS"][-1]  # e = 0.90 − 1.90 · 1.97 / 25
    assert (last["CONS_INCF"], last["CONS_INCE"], last["CONS_COLS"]) == ("300", "0.75", "0.053")
    assert groups["TRAN"][0]["TRAN_STAT"] == "Draft"
    Journal.objects.update(status=Journal.Status.APPROVED)
    SampleProperty.objects.update(is_approved=True)
    assert write_ags(sample.project, io.BytesIO()) is False


def test_demo(geolims, imported, tmp_path):
    path = tmp_path / "demo.ags"
    in_demo = geolims.with_demo().evaluate(f"""
        from geolims.exchange.ags.export import write_ags
        from geolims.samples.models import Project
        from geolims.samples.properties import in_use
        project = Project.objects.get(code="DEMO")
        with open({str(path)!r}, "wb") as out:
            write_ags(project, out)
        samples = project.samples.order_by("pk")
        answer = [{{key: each.value for key, each in in_use(sample.properties.all()).items()}} for sample in samples]
    """)
    out = checked(path)
    assert tables(out).keys() >= set(GROUPS) - {OTHER}
    again = imported(out, "B").samples.order_by("pk")
    assert [comparable(dict(each.properties.values_list("key", "value"))) for each in again] == list(
        map(comparable, in_demo)
    )


def test_our_dictionary_is_the_standards():
    standard = tables((Path(AGS4.__file__).parent / "Standard_dictionary_v4_1_1.ags").read_bytes())["DICT"]
    for group in set(GROUPS) - {OTHER}:
        rows = [
            row for row in standard if row["DICT_GRP"] == group and row.get("DICT_HDNG", "FILE_FSET") != "FILE_FSET"
        ]
        assert list(STANDARD[group]) == [row["DICT_HDNG"] for row in rows]
        assert list(KEYS[group]) == [row["DICT_HDNG"] for row in rows if "KEY" in row["DICT_STAT"]]
        units = {row["DICT_HDNG"]: row.get("DICT_UNIT", "") for row in rows}
        assert all(heading.unit == units[name] for name, heading in STANDARD[group].items() if heading.kind == "N")
