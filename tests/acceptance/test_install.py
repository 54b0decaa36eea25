import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from pypdf import PdfReader

from geolims.registry.plugins import registry
from tests.support.servers import Geolims

ROOT = Path(__file__).parents[2]

pytestmark = pytest.mark.install


@pytest.fixture
def installed(tmp_path):
    """The wheel, built from the source archive as a release is, in an empty environment."""
    environment = {**os.environ, "PIP_CONSTRAINT": (ROOT / "constraints.txt").as_uri()}

    def run(*command):
        subprocess.run(command, check=True, cwd=tmp_path, env=environment)

    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", "dist", ROOT)
    run(sys.executable, "-m", "venv", "venv")
    run(tmp_path / "venv/bin/pip", "install", "--quiet", *tmp_path.glob("dist/*.whl"))
    installation = Geolims(tmp_path, tmp_path / "venv/bin/geolims")
    yield installation
    installation.stop()


def test_the_wheel_is_the_whole_product(installed):
    listed = json.loads(installed.run("plugins", "--json").stdout)
    assert {plugin["id"] for plugin in listed} == {file.parent.name for file in ROOT.glob("plugins/*/pyproject.toml")}

    methods = registry().methods.values()
    for method in methods:
        journal = json.dumps({"method": method.id, "journal": method.example}, default=str)
        (installed.folder / f"{method.id}.json").write_text(journal)
    installed.run("calc", "--pdf", "protocols.pdf", *(f"{method.id}.json" for method in methods))
    text = " ".join(
        " ".join(page.extract_text() for page in PdfReader(installed.folder / "protocols.pdf").pages).split()
    )
    assert text.count("Конец протокола") == len(methods)
    assert all(method.title.render("ru") in text for method in methods)

    assert installed.load_demo().keys() == {"manager", "engineer", "technician", "client"}
    login = installed.serve().get("/admin/login/")
    assert "Войти" in login
    for asset in [*re.findall(r'"(/static/[^"]+)"', login), "/static/jobs/status.js"]:
        assert installed.get(asset)
    script = "from django.utils.translation import gettext; print(gettext('Latest documents'))"
    python = installed.executable.with_name("python")
    command = [python, "-m", "django", "shell", "--settings", "geolims.site.settings", "--no-imports", "-c", script]
    translated = subprocess.check_output(command, cwd=installed.folder, env=installed.environment, text=True)
    assert translated.strip() == "Последние документы"
