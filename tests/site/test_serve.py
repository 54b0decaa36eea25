import os
import re
import signal
import socket
from pathlib import Path

import pytest

from tests.support.servers import wait_for

needs_proc = pytest.mark.skipif(not Path("/proc/self/stat").exists(), reason="finds processes through /proc")


def living():
    """(pid, parent, process group) of each process that is not a zombie."""
    for file in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, parent, group = file.read_text().rpartition(")")[2].split()[:3]
        except OSError:
            continue
        if state != "Z":
            yield int(file.parent.name), int(parent), int(group)


def children_of(server):
    pids = [pid for pid, parent, _group in living() if parent == server.process.pid]
    commands = {pid: Path(f"/proc/{pid}/cmdline").read_text() for pid in pids}
    return {
        role: pid for pid, command in commands.items() for role in re.findall(r"\0(web|worker|sweeper|beat)\0", command)
    }


def members_of(groups):
    return [pid for pid, _parent, group in living() if group in groups]


@needs_proc
def test_serves_restarts_a_dead_child_and_stops_on_ctrl_c(geolims):
    geolims.serve()
    assert "Войти" in geolims.get("/admin/login/")
    first = children_of(geolims)
    assert first.keys() == {"web", "worker", "sweeper", "beat"}

    os.kill(first["web"], signal.SIGKILL)
    wait_for(lambda: "The web process stopped (-9) and was restarted" in geolims.log, "the restart")
    assert "Войти" in geolims.get("/admin/login/")

    groups = {*first.values(), *children_of(geolims).values()}
    geolims.process.send_signal(signal.SIGINT)
    assert geolims.process.wait() == 0
    wait_for(lambda: not members_of(groups), "every process to end")
    assert "Traceback" not in geolims.log


@needs_proc
def test_leaves_no_orphan_when_killed(geolims):
    children = children_of(geolims.serve("--only", "web", "--only", "worker"))
    assert children.keys() == {"web", "worker", "sweeper"}
    wait_for(lambda: geolims.health()["dead"] == ["beat"], "the worker's heartbeat")
    groups = set(children.values())
    geolims.process.kill()
    wait_for(lambda: not members_of(groups), "every process to end")


def test_a_busy_port_is_one_line(geolims):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        done = geolims.run("serve", "--port", port, check=False)
    assert done.returncode == 1
    assert done.stderr.startswith(f"geolims: Port {port} is in use.")
    assert done.stderr.count("\n") == 1
