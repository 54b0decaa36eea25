"""Starts the heartbeats. Workers and beat find this module by its name."""

from . import pulse  # noqa: F401 - connects to Celery's signals
