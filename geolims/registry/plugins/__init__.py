"""The plugins that this process has loaded. Needs no Django."""

from .loader import Plugin, Registry, catalogue, registry

__all__ = ["Plugin", "Registry", "catalogue", "registry"]
