import json
import os
import subprocess
import sys

import pytest

GEOLIMS = [sys.executable, "-c", "from geolims.site.cli import main; main()"]


def run(command, tmp_path):
    environment = {"PATH": os.environ["PATH"], "GEOLIMS_HOME": str(tmp_path / "home"), "PYTHONPATH": str(tmp_path)}
    return subprocess.run(command, env=environment, capture_output=True, encoding="utf-8", check=True)


def test_a_broken_plugin_is_named_and_the_rest_are_enabled(tmp_path):
    info = tmp_path / "faulty-0.3.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: faulty\nVersion: 0.3\n")
    (info / "entry_points.txt").write_text("[geolims.plugins]\nfaulty = faulty\n")
    (tmp_path / "faulty.py").write_text("raise RuntimeError('no tables')")
    problem = "Plugin faulty did not load: RuntimeError: no tables."

    done = run([*GEOLIMS, "plugins", "--json"], tmp_path)
    listed = {plugin.pop("id"): plugin for plugin in json.loads(done.stdout)}
    assert listed["faulty"] == {"version": "0.3", "enabled": False, "problem": problem}
    assert listed["gost-23161"].keys() == {"version", "enabled"}
    assert listed["gost-23161"]["enabled"] is True
    assert done.stderr == ""
    assert f"faulty 0.3 broken {problem}" in " ".join(run([*GEOLIMS, "plugins"], tmp_path).stdout.split())


@pytest.mark.process
def test_a_plugin_whose_method_the_lab_switched_off_is_not_enabled(tmp_path):
    script = (
        "from geolims.site.startup import start; start();"
        "from geolims.registry.models import MethodSetup;"
        "MethodSetup.objects.update_or_create(method_id='stb-943', defaults={'enabled': False});"
        "from geolims.site.cli import main; main()"
    )
    listed = json.loads(run([sys.executable, "-c", script, "plugins", "--json"], tmp_path).stdout)
    assert {"gost-23161": True, "stb-943": False}.items() <= {each["id"]: each["enabled"] for each in listed}.items()
