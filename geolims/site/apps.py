from importlib import import_module

from django.apps import AppConfig

from geolims.lab.sweeps import broker_needed


class SiteConfig(AppConfig):
    name = "geolims.site"
    label = "geolims_site"

    def ready(self) -> None:
        broker_needed.connect(load_celery_app)


def load_celery_app(**_signal: object) -> None:
    """Make the site's Celery app the default one, so that a task is queued on its broker."""
    import_module("geolims.site.celery")
