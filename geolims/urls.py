from django.urls import include, path

from geolims.health.views import health

urlpatterns = [
    path("", include("geolims.office.urls")),
    path("health/", health, name="health"),
    path("password/reset/", include("geolims.delivery.passwords.urls")),
    path("journals/", include("geolims.journals.pages.urls")),
    path("reports/", include("geolims.reports.urls")),
    path("tray/", include("geolims.journals.tray.urls")),
    path("bench/", include("geolims.journals.bench.urls")),
    path("samples/", include("geolims.passport.urls")),
    path("ground/", include("geolims.boreholes.urls")),
    path("review/", include("geolims.journals.review.urls")),
    path("history/", include("geolims.history.urls")),
    path("", include("geolims.labels.urls")),
    path("", include("geolims.reports.issued.urls")),
    path("import/", include("geolims.exchange.imports.urls")),
    path("export/", include("geolims.exchange.exports.urls")),
    path("workbooks/", include("geolims.exchange.workbooks.urls")),
    path("studies/", include("geolims.studies.urls")),
    path("api/v1/", include("geolims.api.urls")),
]
