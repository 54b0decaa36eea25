from django.apps import AppConfig


class JobsConfig(AppConfig):
    name = "geolims.jobs"
    label = "geolims_jobs"  # a project that mounts geolims may have an app called `jobs`
