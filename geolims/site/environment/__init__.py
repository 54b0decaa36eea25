"""Reads the variables of docs/settings.md. A wrong one is an `InputError` that names it and repeats no password."""

import json
import math
import os
from collections.abc import Collection
from email.utils import parseaddr
from importlib.util import find_spec
from typing import Any
from urllib.parse import SplitResult, parse_qsl, unquote, urlsplit
from zoneinfo import ZoneInfo

import environ

from geolims.sdk import InputError, Text, Translator

from .. import home

_ = Translator(__name__)

_SMTP_PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}
_SMTP_TIMEOUT_SECONDS = 20


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def number(name: str, default: float) -> float:
    """Return the variable as a number above zero."""
    return _positive(name, text(name, str(default)))


def count(name: str, default: int) -> int:
    """Return the variable as a whole number above zero."""
    value = number(name, default)
    if value != int(value):
        raise _value_error(name, _("a whole number is expected"))
    return int(value)


def time_zone(name: str, default: str) -> str:
    try:
        return ZoneInfo(text(name, default)).key
    except (KeyError, ValueError, OSError):
        raise _format_error(name, default) from None


def database(name: str) -> dict[str, Any]:
    """Return an entry of Django's `DATABASES` from the variable's URL; by default, SQLite in the data folder."""
    url = _url(name, ["postgres", "postgresql", "sqlite"], "postgres://user:password@host/name")
    config = {"ENGINE": "django.db.backends.sqlite3", "NAME": home.sqlite_file()}
    if url:
        if not url.path.strip("/"):
            raise _format_error(name, "postgres://user:password@host/name")
        config = environ.Env.db_url_config(text(name))
    if url and url.scheme != "sqlite":
        _require_driver(name, "psycopg", "geolims[postgres]")
        return {**config, "OPTIONS": {"connect_timeout": 10} | dict(config.get("OPTIONS", {}))}  # type: ignore[call-overload]
    # WAL alone is not enough: a transaction that reads and then writes fails at once unless it began as a writer.
    options = {"transaction_mode": "IMMEDIATE", "timeout": 60, "init_command": "PRAGMA journal_mode=WAL"}
    return {**config, "OPTIONS": options}


def broker(name: str) -> str:
    """Return the broker's URL, checked, or an empty string if it is not set."""
    url = _url(name, ["redis", "rediss", "amqp", "amqps"], "redis://host/0, amqp://user:password@host/")
    if url and url.scheme.startswith("redis"):
        if url.path.strip("/") and not url.path.strip("/").isdecimal():
            raise _format_error(name, "redis://host/0")
        _require_driver(name, "redis", "geolims[redis]")
    return text(name)


def smtp(name: str) -> dict[str, Any]:
    """Return Django's `EMAIL_` settings from the variable's URL, or none if it is not set."""
    example = "smtp+tls://user:password@host:587?timeout=20 (smtp, smtp+tls, smtp+ssl)"
    url = _url(name, _SMTP_PORTS, example)
    if url is None:
        return {}
    options = dict(parse_qsl(url.query))
    if not url.hostname or options.keys() - {"timeout"}:
        raise _format_error(name, example)
    return {
        "EMAIL_BACKEND": "django.core.mail.backends.smtp.EmailBackend",
        "EMAIL_HOST": url.hostname,
        "EMAIL_PORT": url.port or _SMTP_PORTS[url.scheme],
        "EMAIL_HOST_USER": unquote(url.username or ""),
        "EMAIL_HOST_PASSWORD": unquote(url.password or ""),
        "EMAIL_USE_TLS": url.scheme == "smtp+tls",
        "EMAIL_USE_SSL": url.scheme == "smtp+ssl",
        "EMAIL_TIMEOUT": _positive(name, options.get("timeout", str(_SMTP_TIMEOUT_SECONDS))),
    }


def sender(name: str, default: str) -> str:
    """Return the address that mail comes from."""
    address = text(name, default)
    if not address.isprintable() or not all(parseaddr(address)[1].partition("@")):
        raise _format_error(name, "Soil lab <lab@example.org>")
    return address


def site(name: str) -> SplitResult | None:
    """Return the site's public address, or None if it is not set."""
    example = "https://lims.example.org"
    url = _url(name, ["http", "https"], example)
    if url and (not url.hostname or url.username or url.path.strip("/") or url.query):
        raise _format_error(name, example)
    return url


def storage(backend_name: str, options_name: str) -> dict[str, Any]:
    """Return an entry of Django's `STORAGES` from the two variables."""
    backend = text(backend_name, "django.core.files.storage.FileSystemStorage")
    if "." not in backend or not all(part.isidentifier() for part in backend.split(".")):
        raise _format_error(backend_name, "storages.backends.s3.S3Storage")
    package = backend.partition(".")[0]
    _require_driver(backend_name, package, "django-storages" if package == "storages" else package)
    try:
        options = json.loads(text(options_name, "{}"))
    except ValueError:
        options = None
    if not isinstance(options, dict):
        raise _format_error(options_name, '{"location": "/srv/reports"}')
    return {"BACKEND": backend, "OPTIONS": options}


def _url(name: str, schemes: Collection[str], example: str) -> SplitResult | None:
    if not text(name):
        return None
    try:
        url = urlsplit(text(name))
        usable = url.scheme in schemes and "://" in text(name) and url.port != 0 and not url.fragment
    except ValueError:
        usable = False
    if not usable:
        raise _format_error(name, example)
    return url


def _positive(name: str, written: str) -> float:
    try:
        value = float(written.replace(",", "."))
    except ValueError:
        value = math.nan
    if not 0 < value < 1e9:
        raise _value_error(name, _("a number above zero is expected"))
    return value


def _require_driver(name: str, module: str, distribution: str) -> None:
    if find_spec(module) is None:
        raise _value_error(name, _("its driver is missing; run: pip install '{package}'", package=distribution))


def _format_error(name: str, example: str) -> InputError:
    return _value_error(name, _("the value should look like {example}", example=example))


def _value_error(name: str, cause: Text) -> InputError:
    return InputError(Text.join(": ", [name, cause]))
