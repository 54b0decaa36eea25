from io import BytesIO

import pytest
from django.utils import translation

from geolims.access.tokens import new_token
from geolims.exchange.exports.formats import WRITERS
from geolims.exchange.imports.services import import_now
from geolims.registry.plugins import Registry, registry
from geolims.registry.plugins.discovery import Candidate, candidates
from geolims.samples.models import Project


@pytest.fixture
def swelling(db, monkeypatch):
    """Installs the plugin, and returns a function that removes it."""
    before = dict(vars(registry()))
    extended = Registry([*candidates(), Candidate("swelling", "1.0", "tests.catalogue.swelling_plugin", [])])
    assert not extended.plugins[-1].problem
    for name, value in vars(extended).items():
        monkeypatch.setattr(registry(), name, value)
    return lambda: vars(registry()).update(before)


@pytest.fixture
def imported(db, now, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path

    def run(content, code, name="lab.csv"):
        import_now(content, name=name, code=code, answers={}, dry_run=False, now=now, progress=lambda *_: None)
        return Project.objects.get(code=code)

    return run


@pytest.fixture
def exported():
    def run(project, extension):
        with translation.override("ru"):
            WRITERS[extension](project, out := BytesIO())
        return out.getvalue()

    return run


@pytest.fixture
def by_api(client, admin_user, now):
    headers = {"authorization": f"Token {new_token(admin_user, name='test', now=now)}", "accept-language": "ru"}
    return lambda sample: client.get(f"/api/v1/samples/{sample.pk}/", headers=headers).json()["values"]
