import shutil
from pathlib import Path

import pytest

from tests.support.servers import Geolims

pytestmark = pytest.mark.process


def test_the_apps_work_in_a_project_with_its_own_users_and_addresses_and_no_broker(tmp_path):
    host = Geolims(tmp_path)
    folder = shutil.copytree(Path(__file__).with_name("host"), tmp_path / "host")
    host.environment |= {
        "DJANGO_SETTINGS_MODULE": "host_settings",
        "PYTHONPATH": f"{folder}:{Path(__file__).parents[2]}",
    }

    done = host.python("import django; django.setup(); import working_day; working_day.main()")

    assert done.stderr == ""
    assert list(folder.glob("private/reports/**/*.pdf"))
    assert not host.home.exists()
