from django.apps import AppConfig


class PassportConfig(AppConfig):
    name = "geolims.passport"
    label = "geolims_passport"  # a project that mounts geolims may have an app called passport
    document_modules = ["documents"]
