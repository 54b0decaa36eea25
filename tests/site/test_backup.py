import hashlib
import json
import subprocess
import sys
from zipfile import ZipFile

import pytest

from geolims.sdk import InputError
from geolims.site.backup.archive import MANIFEST, SECRET_KEY, Manifest, new_archive, verified_archive
from tests.support.servers import Geolims
from tests.support.services import new_database

# Registers samples and stores a document for each, until its input is closed.
WRITER = """
import select, sys
from decimal import Decimal
from geolims.site.startup import start; start()
from django.contrib.auth.models import User
from django.utils import timezone
from geolims.lab.models import Laboratory
from geolims.reports import jobs
from geolims.reports.models import Report
from geolims.samples.models import Project, Sample
from geolims.samples.services import register_samples

User.objects.get_or_create(username="manager")
Laboratory.objects.filter(pk=Laboratory.current().pk).update(logo=bytes(range(256)))
project, _ = Project.objects.get_or_create(code="П-1", name="Дом \\n 'ё' 100%")
while True:
    now = timezone.now()
    register_samples([Sample(project=project, depth_m=Decimal("1234567890.12345"), values={"w": 0.1})], now=now)
    report = Report.objects.create(kind="labels", language="ru", requested_at=now, queued_at=now)
    jobs.ReportRunner().store(jobs.ReportRunner().claim(report.pk, now=now), str(now).encode(), now=now)
    print(flush=True)
    if select.select([sys.stdin], [], [], 0.01)[0]:
        break
print(Project.objects.create(code="gone", name="gone").delete())
"""
RECORDS = """
from django.apps import apps
from django.db import connection
from geolims.reports.models import Report
from geolims.reports.services import stored_content
from geolims.samples.models import Project

def plain(value):
    if isinstance(value, dict | list):
        return json.dumps(value, sort_keys=True)
    return repr(bytes(value) if isinstance(value, memoryview) else value)

answer = {
    model._meta.db_table: [list(map(plain, row)) for row in model._base_manager.order_by("pk").values_list()]
    for model in apps.get_models(include_auto_created=True) if model._meta.managed
}
answer["checked files"] = [stored_content(each).hex() for each in Report.objects.filter(status="done").order_by("pk")]
with connection.cursor() as cursor:
    cursor.execute(
        "SELECT count(*) > 0 FROM sqlite_master WHERE type = 'trigger'" if connection.vendor == "sqlite" else
        "SELECT count(*) > 0 FROM pg_trigger WHERE NOT tgisinternal AND tgenabled = 'O'"
        " AND pg_table_is_visible(tgrelid)"
    )
    answer["has triggers"] = bool(cursor.fetchone()[0])
answer["next id"] = Project.objects.create(code=f"next {Project.objects.count()}", name="next").pk
"""


def lab_in(folder, database=None):
    folder.mkdir()
    lab = Geolims(folder)
    lab.environment |= {"GEOLIMS_DATABASE_URL": database} if database else {}
    return lab


def refusal(lab, *arguments):
    done = lab.run(*arguments, check=False)
    assert done.returncode == 1
    (line,) = done.stderr.splitlines()
    return line


def back_up_under_a_writer(lab, file):
    command = [sys.executable, "-c", WRITER]
    with subprocess.Popen(command, env=lab.environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        assert writer.stdout.readline()
        lab.run("backup", file)
        assert "is running" in refusal(lab, "restore", file, "--overwrite")
        writer.communicate()
    assert writer.returncode == 0
    with ZipFile(file) as members:
        tables = json.loads(members.read(MANIFEST))["tables"]

        def rows(name):
            lines = members.read(f"database/{name}.jsonl").splitlines()
            return [dict(zip(tables[name]["columns"], json.loads(line), strict=True)) for line in lines]

        counted = sum(row["last"] for row in rows("lab_counter"))
        assert 0 < len(rows("samples_sample")) == counted <= len(rows("reports_report")) + 1
        for report in rows("reports_report"):
            if report["status"] == "done":
                assert hashlib.sha256(members.read(f"files/{report['file']}")).hexdigest() == report["sha256"]


@pytest.mark.process
def test_a_working_lab_is_backed_up_and_put_back(tmp_path):
    lab, early, file = lab_in(tmp_path / "lab"), tmp_path / "early.zip", tmp_path / "lab.zip"
    back_up_under_a_writer(lab, early)
    (lab.home / "templates").mkdir()
    (lab.home / "templates/бланк.html").write_text("ours")
    lab.run("backup", file)
    assert file.stat().st_mode & 0o777 == 0o600
    records, key = lab.evaluate(RECORDS), (lab.home / SECRET_KEY).read_text()
    assert "--overwrite" in refusal(lab, "restore", file)

    stored = next(lab.home.rglob("*.pdf"))
    spoiled = [stored, lab.home / "geolims.sqlite3", lab.home / SECRET_KEY, lab.home / "templates/бланк.html"]
    for each in spoiled:
        each.write_text("spoiled")
    lab.run("restore", file, "--overwrite")

    assert lab.evaluate(RECORDS) == records
    assert [each.read_text() for each in spoiled[2:]] == [key, "ours"]
    (kept,) = lab.home.glob("replaced_*")
    assert {(kept / each.relative_to(lab.home)).read_text() for each in spoiled} == {"spoiled"}


@pytest.mark.services
@pytest.mark.process
def test_a_lab_moves_from_sqlite_to_postgresql_and_is_restored_there(tmp_path):
    small, file = lab_in(tmp_path / "small"), tmp_path / "lab.zip"
    subprocess.run([sys.executable, "-c", WRITER], env=small.environment, input=b"", check=True)
    small.run("backup", file)
    with new_database() as url:
        large = lab_in(tmp_path / "large", url)
        large.run("sweep")  # migrated, and still empty
        large.run("restore", file)
        assert large.evaluate(RECORDS) == small.evaluate(RECORDS)

        back_up_under_a_writer(large, tmp_path / "busy.zip")
        large.run("backup", file)
        records = large.evaluate(RECORDS)
        large.run("restore", file, "--overwrite")
        assert large.evaluate(RECORDS) == records


@pytest.mark.process
def test_a_backup_of_an_older_schema_is_migrated_forward_and_a_newer_one_refused(tmp_path):
    old, new, file = lab_in(tmp_path / "old"), lab_in(tmp_path / "new"), tmp_path / "old.zip"
    old.evaluate("""
        from django.core.management import call_command
        from django.db import connection
        call_command("migrate", "contenttypes", "0001", verbosity=0)
        connection.cursor().execute("INSERT INTO django_content_type VALUES (77, 'Old', 'old', 'old')")
    """)
    old.run("backup", file)
    new.run("restore", file)
    assert new.evaluate("""
        from django.contrib.contenttypes.models import ContentType
        from geolims.samples.models import Sample
        answer = [ContentType.objects.get(pk=77).model, Sample.objects.count()]
    """) == ["old", 0]

    write(file, migrations=[("samples", "9999_later")])
    assert "newer geolims (9.0)" in refusal(new, "restore", file, "--overwrite")


def write(file, **manifest):
    with new_archive(file, Manifest(version="9.0", made_at="", **manifest)) as archive:
        archive.add(SECRET_KEY, [b"key"])
    return file.read_bytes()


def test_unusable_files_are_refused_with_the_cause(tmp_path):
    file = tmp_path / "backup.zip"
    whole = write(file)
    cases = [
        (b"", "empty or cut short"),
        (whole[:-30], "empty or cut short"),
        (b"%PDF-1.7", "not a geolims backup"),
        (whole[:60] + b"\xff\xff" + whole[62:], "damaged: secret_key"),
        (write(file, format=2), "newer geolims"),
        (write(file, sha256={"files/a.pdf": "0"}), "damaged: files/a.pdf"),
        (write(file, sha256={"templates/../../x": "0"}), "leaves the data folder"),
        (write(file, sha256={"/x": "0"}), "leaves the data folder"),
    ]
    for content, cause in cases:
        file.write_bytes(content)
        with pytest.raises(InputError) as refused, verified_archive(file):
            pass
        assert cause in refused.value.message.render("en")


def test_a_failed_backup_leaves_the_earlier_one(tmp_path):
    file = tmp_path / "backup.zip"
    earlier = write(file)
    with pytest.raises(InputError), new_archive(file, Manifest(version="1", made_at="")) as archive:
        archive.add("files/../x", [b""])
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [earlier]


REGISTER = """
from django.utils import timezone
from geolims.samples.models import Project, Sample
from geolims.samples.services import register_samples

sample = Sample(project=Project.objects.get_or_create(code="1", name="1")[0])
register_samples([sample], now=timezone.now())
answer = int(sample.lab_number[3:])
"""


@pytest.mark.process
def test_a_restore_continues_the_numbers_or_says_that_it_cannot(tmp_path):
    lab, file = lab_in(tmp_path / "lab"), tmp_path / "lab.zip"
    lab.run("sweep")
    assert lab.evaluate(REGISTER) == 1
    lab.run("backup", file)
    assert lab.evaluate(REGISTER) == 2
    continued = lab.run("restore", file, "--overwrite")
    assert lab.evaluate(REGISTER) == 3
    elsewhere = lab_in(tmp_path / "new").run("restore", file)
    assert "→" in elsewhere.stdout + elsewhere.stderr  # the way to the settings, in either language
    assert "→" not in continued.stdout + continued.stderr
