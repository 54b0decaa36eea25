from django.apps import AppConfig


class LabelsConfig(AppConfig):
    name = "geolims.labels"
    label = "geolims_labels"  # a project that mounts geolims may have an app called labels
    document_modules = ["documents"]
