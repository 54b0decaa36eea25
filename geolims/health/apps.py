from django.apps import AppConfig


class HealthConfig(AppConfig):
    name = "geolims.health"
    label = "geolims_health"
