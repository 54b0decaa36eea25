"""What a Django project lists in its settings to mount geolims. Its URLs are `include("geolims.urls")`."""

# Before django.contrib.admin, whose templates they extend.
APPS = [
    "geolims",
    "geolims.office",
    "geolims.api",
    "geolims.delivery",
    "geolims.delivery.reminders",
    "geolims.exchange",
    "geolims.summary",
    "geolims.studies",
    "geolims.passport",
    "geolims.boreholes",
    "geolims.labels",
    "geolims.reports",
    "geolims.journals",
    "geolims.access",
    "geolims.samples",
    "geolims.equipment",
    "geolims.registry",
    "geolims.health",
    "geolims.jobs",
    "geolims.history",
    "geolims.lab",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "django_filters",
]

MIDDLEWARE_AFTER_AUTHENTICATION = ["geolims.lab.middleware.lab_time_zone", "geolims.history.middleware.acting_user"]
