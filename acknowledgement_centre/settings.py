"""Django settings. `docs/reference/settings.md` lists the variables read here."""

import hashlib
from pathlib import Path

import django_stubs_ext

from acknowledgement_centre import database_url
from acknowledgement_centre import environment as env
from acknowledgement_centre.accounts import sso_settings
from acknowledgement_centre.accounts.login_settings import *  # noqa: F403
from acknowledgement_centre.accounts.session_settings import *  # noqa: F403
from acknowledgement_centre.api_settings import *  # noqa: F403
from acknowledgement_centre.confirmations.wire import signalling
from acknowledgement_centre.health import options as monitoring
from acknowledgement_centre.web import proxy
from acknowledgement_centre.web.tiles import tile_source
from sectors.node import access
from sectors.plan.braking import USUAL_BRAKING, Braking
from sectors.trains.feeds import sources as feeds

django_stubs_ext.monkeypatch()

_package = Path(__file__).parent
# A wheel carries templates and static files inside the package; a checkout has them beside it.
_assets = _package / "shipped" if (_package / "shipped").is_dir() else _package.parent

AC_DATA_DIR = env.data_dir()
AC_DEMO = env.flag("AC_DEMO")
AC_DEMO_CONTROLLERS = env.choice("AC_DEMO_CONTROLLERS", ["simulated", "osmo-bsc"], "simulated")
AC_DEMO_GATEWAY_TOKEN = env.text("AC_DEMO_GATEWAY_TOKEN")  # set by `up --demo`
AC_HTTP_ADDRESS = env.address("AC_HTTP_ADDRESS", "127.0.0.1:8000")
AC_SIP_ADDRESS = env.address("AC_SIP_ADDRESS", "127.0.0.1:5060")
AC_SIP_PEERS = env.words("AC_SIP_PEERS", "127.0.0.0/8 ::1")
AC_SIP_STATUS = env.text("AC_SIP_STATUS", "480")
AC_SIP_NACK1_STATUS = env.text("AC_SIP_NACK1_STATUS", "500")
AC_COUNTRY_CODE = env.text("AC_COUNTRY_CODE")
AC_NATIONAL_PREFIX = env.text("AC_NATIONAL_PREFIX", "0")
AC_TRUNK_NUMBERS = env.text("AC_TRUNK_NUMBERS")
AC_SWITCHES = monitoring.addresses("AC_SWITCHES")
AC_SWITCH_SILENCE = monitoring.seconds("AC_SWITCH_SILENCE", 180)
AC_HEP_ADDRESS = env.optional_address("AC_HEP_ADDRESS", "127.0.0.1:9060")
AC_HEP_PEERS = env.networks("AC_HEP_PEERS", "127.0.0.0/8 ::1")
AC_HEP_GROUP_NUMBER = env.pattern("AC_HEP_GROUP_NUMBER", signalling.GROUP_NUMBER)
AC_HEP_PRIORITY_HEADER = env.text("AC_HEP_PRIORITY_HEADER", signalling.PRIORITY_HEADER)
AC_HEP_PRIORITIES = env.words("AC_HEP_PRIORITIES", " ".join(signalling.PRIORITIES))
AC_HEP_ANSWER_WITHIN = monitoring.seconds("AC_HEP_ANSWER_WITHIN", 15)
AC_HEP_SILENCE = monitoring.seconds("AC_HEP_SILENCE", 600)
AC_CBSP_ADDRESS = env.address("AC_CBSP_ADDRESS", "127.0.0.1:48049")
AC_USSD_ALLOW = access.limits(env.words)
AC_USSD_WEBHOOK_URL = env.webhook("AC_USSD_WEBHOOK_URL")
AC_USSD_WEBHOOK_SECRET = env.text("AC_USSD_WEBHOOK_SECRET")
AC_POSITION_FEEDS = feeds.polled(env.text("AC_POSITION_FEEDS"))
AC_POSITION_SENDERS = feeds.posted(env.words("AC_POSITION_SENDERS"))
AC_GTFS_FILE = env.text("AC_GTFS_FILE")
AC_GTFS_TRAIN_FIELD = env.choice("AC_GTFS_TRAIN_FIELD", feeds.GTFS_FIELDS, "")
AC_SIRI_TRAIN_FIELD = env.text("AC_SIRI_TRAIN_FIELD")
AC_ALARM_WEBHOOK_URL = env.webhook("AC_ALARM_WEBHOOK_URL")
AC_ALARM_WEBHOOK_SECRET = env.text("AC_ALARM_WEBHOOK_SECRET")
AC_ALARM_EMAIL_TO = env.words("AC_ALARM_EMAIL_TO")
AC_ALARM_EMAIL_FROM = env.text("AC_ALARM_EMAIL_FROM")
AC_SMTP_ADDRESS = env.optional_address("AC_SMTP_ADDRESS", "127.0.0.1:587")
AC_SMTP_SECURITY = env.choice("AC_SMTP_SECURITY", ["starttls", "tls", "none"], "starttls")
AC_SMTP_USER = env.text("AC_SMTP_USER")
AC_SMTP_PASSWORD = env.text("AC_SMTP_PASSWORD")
AC_PUBLIC_URL = env.webhook("AC_PUBLIC_URL")
AC_GSUP_ADDRESS = env.optional_address("AC_GSUP_ADDRESS", "127.0.0.1:4222")
AC_GSUP_CONTROL_ADDRESS = env.optional_address("AC_GSUP_CONTROL_ADDRESS", "127.0.0.1:4259")
AC_GSUP_ENTITY = env.text("AC_GSUP_ENTITY", "erec")
AC_EREC_LAYOUT = env.text("AC_EREC_LAYOUT")
AC_BRAKING = Braking(
    env.number("AC_DECELERATION", USUAL_BRAKING.deceleration, 0.1, 3),
    env.number("AC_REACTION_TIME", USUAL_BRAKING.reaction_time, 0, 120),
)
AC_SECOND_PLANNER = env.flag("AC_SECOND_PLANNER")
AC_TILE_URL = env.text("AC_TILE_URL")
AC_TILE_SOURCE = tile_source(AC_TILE_URL)
AC_TILE_ATTRIBUTION = env.text("AC_TILE_ATTRIBUTION")
# `up` sets these three to files in its data folder, unless they are set already.
AC_SEAL_KEY_FILE = env.text("AC_SEAL_KEY_FILE")
AC_SEAL_PUBLIC_KEYS_FILE = env.text("AC_SEAL_PUBLIC_KEYS_FILE")
AC_LAST_SEAL_FILE = env.text("AC_LAST_SEAL_FILE")
AC_POSITION_RETENTION_DAYS = env.days("AC_POSITION_RETENTION_DAYS")
AC_TIMESTAMP_URL = env.webhook("AC_TIMESTAMP_URL")
AC_TIMESTAMP_ROOTS_FILE = env.text("AC_TIMESTAMP_ROOTS_FILE")
AC_STARTED_AT = env.text("AC_STARTED_AT")  # set by `up`, from the database's clock
REDIS_URL = env.url("REDIS_URL", ["redis", "rediss", "unix"])

# There is no default: `up` generates a key for its data folder.
SECRET_KEY = env.text("AC_SECRET_KEY")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", AC_HTTP_ADDRESS[0]]
ALLOWED_HOSTS += env.words("AC_ALLOWED_HOSTS")

AC_OIDC = sso_settings.provider()
# `serve_web` takes scheme and client address from the forwarding headers of these peers alone.
AC_BEHIND_PROXY = env.flag("AC_BEHIND_PROXY")
AC_TRUSTED_PROXIES = proxy.trusted_proxies(env.words("AC_TRUSTED_PROXIES", "127.0.0.1 ::1"))
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = AC_BEHIND_PROXY
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if AC_BEHIND_PROXY else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = AC_BEHIND_PROXY
CSRF_TRUSTED_ORIGINS = proxy.origins(AC_PUBLIC_URL) if AC_BEHIND_PROXY else []

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "leaflet",  # for its static files alone
    "pgtrigger",
    "rest_framework",
    "acknowledgement_centre.accounts",
    "acknowledgement_centre.analysis",
    "acknowledgement_centre.backup",
    "acknowledgement_centre.calls",
    "acknowledgement_centre.confirmations",
    "acknowledgement_centre.evidence",
    "acknowledgement_centre.health",
    "acknowledgement_centre.launcher",
    "acknowledgement_centre.simulator",
    "acknowledgement_centre.web",
    "numbering",
    "sectors.plan",
    "sectors.broadcast",
    "sectors.node",
    "sectors.trains",
    "tabular.importing",
]

MIDDLEWARE = [
    "acknowledgement_centre.web.middleware.keep_method_on_redirect",
    "django.middleware.security.SecurityMiddleware",
    "acknowledgement_centre.web.middleware.content_security_policy",
    "acknowledgement_centre.web.middleware.refuse_nul_in_address",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "acknowledgement_centre.evidence.access_log.log_readers",
    "axes.middleware.AxesMiddleware",
]

# Reading one of these views goes into the access log. `{}` takes the argument in its address.
AC_EVIDENCE_VIEWS = {
    "call": "call {}",
    "call-replay": "the replay of call {}",
    "call-signalling": "the signalling of call {}",
    "attempts": "the messages of confirmation {}",
    "raw-message": "message {}",
    "unreadable": "the unreadable messages",
    "radio-confirmations": "the confirmations of radio {}",
    "api:confirmation-list": "the list of confirmations",
    "api:confirmation-detail": "confirmation {}",
    "api:call-list": "the list of calls",
    "api:call-detail": "call {}",
    "api:callevent-list": "the list of call events",
    "api:callevent-detail": "call event {}",
    "api:call-reconstruction": "the reconstruction of call {}",
    "api:call-replay": "the replay of call {}",
    "api:call-signalling": "the signalling of call {}",
    "api:attempts": "the messages of confirmation {}",
    "api:raw-message": "message {}",
    "api:unreadable": "the unreadable messages",
}

ROOT_URLCONF = "acknowledgement_centre.urls"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_assets / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "acknowledgement_centre.accounts.navigation.context",
            ],
            "builtins": ["acknowledgement_centre.web.page_tags"],
        },
    },
]

STATIC_URL = "/static/"
STATICFILES_DIRS = [_assets / "static"]
WHITENOISE_USE_FINDERS = True  # no collectstatic step, and so no copy that can go stale

_database_url = env.text("DATABASE_URL", "postgresql:///none?host=/nonexistent")
DATABASES = {"default": database_url.parse(_database_url)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

CHANNEL_LAYERS = {
    "default": {
        # The core layer closes idle sockets with redis-py 8, and drops events under load.
        "BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer",
        "CONFIG": {"hosts": [REDIS_URL]},
    }
}

# Seconds between the runs of each task; all run once at start.
AC_SCHEDULE = {
    "acknowledgement_centre.backup.tasks.remove_old_positions": 24 * 3600,
    "acknowledgement_centre.calls.tasks.watch_calls": 1,
    "acknowledgement_centre.confirmations.tasks.seal": 1,
    "acknowledgement_centre.evidence.tasks.seal_records": 1,
    "acknowledgement_centre.evidence.tasks.stamp": 60,
    "acknowledgement_centre.health.tasks.beat": 2,
    "acknowledgement_centre.health.tasks.count_messages": 5,
    "acknowledgement_centre.launcher.tasks.clear_sessions": 24 * 3600,
    "sectors.broadcast.tasks.sweep": 1,
    "sectors.node.tasks.follow_plan": 2,
    "sectors.node.tasks.renew": 5,
    "sectors.node.tasks.keep_sending": 5,
    "sectors.trains.tasks.poll_feeds": 10,
    "tabular.importing.tasks.clear_uploads": 3600,
}

# A browser shares cookies between the ports of one host, so each instance names its own.
_instance = hashlib.sha256(f"cookie name:{SECRET_KEY}:{AC_DATA_DIR}".encode()).hexdigest()[:8]
SESSION_COOKIE_NAME = f"sessionid_{_instance}"
CSRF_COOKIE_NAME = f"csrftoken_{_instance}"

LANGUAGE_CODE = "en-gb"
TIME_ZONE = env.time_zone("AC_TIME_ZONE")
USE_TZ = True

_log_level = env.choice("AC_LOG_LEVEL", ["DEBUG", "INFO", "WARNING", "ERROR"], "WARNING")
_log_format = env.choice("AC_LOG_FORMAT", ["plain", "json"], "plain")
_formatters = {
    "plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"},
    "json": {"()": "acknowledgement_centre.health.logs.json_formatter"},
}
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {_log_format: _formatters[_log_format]},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": _log_format}},
    "root": {"handlers": ["console"], "level": _log_level},
    "loggers": {
        "django.request": {"level": "ERROR"},
        # It prints a traceback every second while Redis is away; the board says so once.
        "channels_redis.pubsub": {"level": "CRITICAL"},
    },
}
