"""`geolims serve`: the web server, a worker and beat, started and stopped as one."""

import contextlib
import errno
import http.client
import os
import socket
import time
from collections.abc import Sequence

import click

from geolims.sdk import InputError, Translator

from ..home import LOCAL_HOSTS, data_folder
from ..supervisor import Child, stop_all, stop_signals
from ._language import say, system_problem

_ = Translator(__name__)

_PROCESSES = {"web": ["web"], "worker": ["worker", "sweeper"], "beat": ["beat"]}
_EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}  # and where to find such a server from this machine


@click.command("serve", help=say(_("Run the site, with its worker and scheduler, until Ctrl-C.")))
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    metavar="N",
    help=say(_("8000 by default; 0 picks a free one.")),
)
@click.option(
    "--host",
    default="127.0.0.1",
    metavar="HOST",
    help=say(_("The address to listen on; by default, this machine only.")),
)
@click.option(
    "--only",
    type=click.Choice(list(_PROCESSES)),
    multiple=True,
    help=say(_("Run only this part; may be repeated.")),
)
def command(port: int, host: str, only: Sequence[str]) -> None:
    from geolims.reports.render import require_pdf_support

    from ..startup import start

    roles = _roles_of(only or list(_PROCESSES))
    host = host.strip("[]")
    with _listen(host, port) if "web" in roles else contextlib.nullcontext() as listener:
        require_pdf_support()
        _allow_host(host)
        start()
        _mention_missing_users()
        children: list[Child] = []
        with stop_signals() as signals:
            try:
                for role in roles:
                    listening_fd = listener.fileno() if listener and role == "web" else None
                    children.append(Child(role, listening_fd=listening_fd))
                if not listener:
                    click.echo(say(_("Running: {parts} (Ctrl-C stops it)", parts=", ".join(only))))
                bound_port = listener.getsockname()[1] if listener else 0
                _supervise(children, signals, _EVERY_ADDRESS.get(host, host), bound_port)
            finally:
                stop_all(children, signals)


def _roles_of(parts: Sequence[str]) -> list[str]:
    """Return the processes that make up these parts of the site, in the order in which they start."""
    roles = []
    for part, its_roles in _PROCESSES.items():
        if part in parts:
            roles += its_roles
    return roles


def _listen(host: str, port: int) -> socket.socket:
    """Open the listening socket, to be handed to the web server.

    Opening it here means that a busy port is known at once, and that a restart drops no visitor.
    """
    try:
        family, *_kind, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        return socket.create_server(address, family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            message = _("Port {port} is in use. Is geolims already running? Choose another with --port.", port=port)
        else:
            message = _("Cannot listen on {host}:{port}: {cause}.", host=host, port=port, cause=system_problem(error))
        raise InputError(message) from None


def _allow_host(host: str) -> None:
    """Add the host to the allowed ones, unless the lab has listed its own: Django answers to no other name."""
    if os.environ.get("GEOLIMS_ALLOWED_HOSTS"):
        return
    if host in _EVERY_ADDRESS:
        if not os.environ.get("GEOLIMS_SITE_URL"):
            _warn(say(_("To reach the site from other machines, list this one's addresses in GEOLIMS_ALLOWED_HOSTS.")))
    else:
        os.environ["GEOLIMS_ALLOWED_HOSTS"] = ",".join([*LOCAL_HOSTS, _host_in_url(host)])


def _mention_missing_users() -> None:
    from django.contrib.auth import get_user_model
    from django.db import connection

    if not get_user_model().objects.exists():
        _warn(say(_("There are no users yet. Run “geolims init” for a real lab, or “geolims demo” to look round.")))
    connection.close()


def _supervise(children: Sequence[Child], signals: Sequence[int], host: str, port: int) -> None:
    """Restart children that die, until a signal comes. Print the site's address once it answers."""
    announced = not port
    while not signals:
        for child in children:
            status = child.exit_status
            if status is None:
                continue
            if not child.restart():
                raise InputError(_("The {role} process keeps stopping; the log above says why.", role=child.role))
            _warn(say(_("The {role} process stopped ({status}) and was restarted.", role=child.role, status=status)))
        if not announced and _site_answers(host, port):
            announced = True
            click.echo(say(_("Data folder: {folder}", folder=data_folder())))
            url = f"http://{_host_in_url(host)}:{port}/"
            click.echo(say(_("geolims is at {url} (Ctrl-C stops it)", url=url)))
        time.sleep(0.1)


def _site_answers(host: str, port: int) -> bool:
    connection = http.client.HTTPConnection(host, port, timeout=1)
    try:
        connection.request("HEAD", "/static/admin/css/base.css")  # served whatever the allowed hosts are
        connection.getresponse()
    except (OSError, http.client.HTTPException):
        return False
    finally:
        connection.close()
    return True


def _host_in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _warn(message: str) -> None:
    click.echo(f"geolims: {message}", err=True)
