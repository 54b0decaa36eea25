"""Every setting comes from the environment; docs/settings.md lists them."""

from datetime import timedelta

import environ
from django.http.request import split_domain_port

from geolims.mounting import APPS, MIDDLEWARE_AFTER_AUTHENTICATION

from . import environment, home

env = environ.Env()

GEOLIMS_HOME = home.data_folder()
GEOLIMS_HOME.mkdir(mode=0o700, parents=True, exist_ok=True)

SECRET_KEY = env.str("GEOLIMS_SECRET_KEY", "") or home.secret_key()
DEBUG = env.bool("GEOLIMS_DEBUG", False)

site = environment.site("GEOLIMS_SITE_URL")
GEOLIMS_SITE_URL = f"{site.scheme}://{site.netloc.lower()}" if site else ""
ALLOWED_HOSTS = env.list("GEOLIMS_ALLOWED_HOSTS", default=[]) or [*home.LOCAL_HOSTS]
if site:
    ALLOWED_HOSTS.append(split_domain_port(site.netloc)[0])
    CSRF_TRUSTED_ORIGINS = [GEOLIMS_SITE_URL]
if site and site.scheme == "https":
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_SSL_HOST = site.netloc
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SILENCED_SYSTEM_CHECKS = ["security.W021"]  # joining the browsers' preload list is for the domain's owner to decide

INSTALLED_APPS = [
    *APPS,
    "geolims.site",
    "axes",
    "geolims.site.admin_app.AdminOnDemandConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
]
MIDDLEWARE = [
    "geolims.health.views.answer_health_first",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "geolims.site.middleware.content_security_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    *MIDDLEWARE_AFTER_AUTHENTICATION,
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "geolims.site.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [GEOLIMS_HOME / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "geolims.health.views.banner",
            ]
        },
    }
]

database = environment.database("GEOLIMS_DATABASE_URL")
DATABASES = {"default": {**database, "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "/"

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
# By the pair: a lab shares one address, and a stranger must not be able to lock its manager out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_CLIENT_IP_CALLABLE = "geolims.access.logins.address_of"
AXES_LOCKOUT_CALLABLE = "geolims.access.views.locked_out"
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False  # the manager unlocks in the list of users

LANGUAGE_CODE = env.str("GEOLIMS_LANGUAGE", "ru")
LANGUAGES = [("ru", "Русский"), ("en", "English")]
TIME_ZONE = environment.time_zone("GEOLIMS_TIME_ZONE", "Europe/Minsk")
USE_TZ = True

STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True  # so that there is no collectstatic step
MEDIA_ROOT = GEOLIMS_HOME / "files"
STORAGES = {
    "default": environment.storage("GEOLIMS_STORAGE_BACKEND", "GEOLIMS_STORAGE_OPTIONS"),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

EMAIL_BACKEND = "geolims.delivery.eml.EmailBackend"
EMAIL_FILE_PATH = GEOLIMS_HOME / "outbox"
globals().update(environment.smtp("GEOLIMS_EMAIL_URL"))
DEFAULT_FROM_EMAIL = environment.sender("GEOLIMS_FROM_EMAIL", f"geolims@{site.hostname if site else 'localhost'}")
GEOLIMS_MAIL_LIMIT_MB = environment.number("GEOLIMS_MAIL_LIMIT_MB", 10)

GEOLIMS_SWEEP_SECONDS = environment.number("GEOLIMS_SWEEP_SECONDS", 15)
GEOLIMS_LEASE_SECONDS = environment.number("GEOLIMS_LEASE_SECONDS", 60)
GEOLIMS_CRON_MINUTES = environment.number("GEOLIMS_CRON_MINUTES", 20)
GEOLIMS_WEB_WORKERS = environment.count("GEOLIMS_WEB_WORKERS", 2)

# Documents have a queue of their own, so that sweeps and mail never wait behind them.
queue_prefix = environment.text("GEOLIMS_QUEUE_PREFIX", "geolims")
GEOLIMS_DOCUMENT_QUEUE = f"{queue_prefix}-documents"
CELERY_TASK_DEFAULT_QUEUE = f"{queue_prefix}-sweeps"
CELERY_TASK_QUEUES = {
    name: {"exchange": name, "routing_key": name} for name in (CELERY_TASK_DEFAULT_QUEUE, GEOLIMS_DOCUMENT_QUEUE)
}
CELERY_TASK_ROUTES = {"geolims.reports.*": {"queue": GEOLIMS_DOCUMENT_QUEUE}}

broker_url = environment.broker("GEOLIMS_BROKER_URL")
CELERY_BROKER_URL = broker_url or "filesystem://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, object] = {"max_retries": 0}  # a page must not wait for a dead broker
if broker_url.startswith("redis"):
    CELERY_BROKER_TRANSPORT_OPTIONS |= {"global_keyprefix": f"{queue_prefix}:", "socket_connect_timeout": 4}
if broker_url:
    CELERY_WORKER_PREFETCH_MULTIPLIER = 1  # or one worker takes the documents that another could be making
else:
    CELERY_BROKER_TRANSPORT = "geolims.site.broker:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS |= {"folder": str(GEOLIMS_HOME / "queue"), "polling_interval": 0.1}
    # With a limit, a worker on a polled transport idles for two seconds each time that it reaches it.
    CELERY_WORKER_PREFETCH_MULTIPLIER = 0
CELERY_BROKER_CONNECTION_MAX_RETRIES = None  # a worker waits for its broker for as long as it takes
CELERY_WORKER_CONCURRENCY = environment.count("GEOLIMS_WORKERS", 2)
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_MAX_MEMORY_PER_CHILD = 500_000  # KiB; a process that a large PDF has swollen is replaced
CELERY_TASK_TIME_LIMIT = 30 * 60
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"  # keeps no file: the database says what is due

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": env.str("GEOLIMS_LOG_LEVEL", "WARNING").upper()},
    "loggers": {
        "django": {"handlers": [], "level": "NOTSET"},
        "django.request": {"level": "ERROR"},  # not a line for each 404
        "fontTools": {"level": "ERROR"},
        "weasyprint.progress": {"level": "WARNING"},
    },
}
