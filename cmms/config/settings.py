"""The one settings module. Everything that differs between installations comes from the environment."""

from functools import partial
from pathlib import Path

import environ
from django.utils.functional import SimpleLazyObject

from cmms.config.secret_key import stored_secret_key

env = environ.Env()

DATA_DIR = Path(env.str("CMMS_DATA_DIR", default="") or "~/.wrenchbook").expanduser().resolve()
MEDIA_ROOT = DATA_DIR / "media"

# Lazy, so that commands which need no database leave no folder behind.
SECRET_KEY = env.str("CMMS_SECRET_KEY", default="") or SimpleLazyObject(partial(stored_secret_key, DATA_DIR))
DEBUG = env.bool("CMMS_DEBUG", default=False)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]

PRODUCT_APPS = [
    "cmms.core",
    "cmms.accounts",
    "cmms.plant",
    "cmms.downtime",
    "cmms.reports",
    "cmms.figures",
    "cmms.parts",
    "cmms.work",
    "cmms.advice",
    "cmms.oee",
    "cmms.fmea",
    "cmms.systems",
    "cmms.dashboard",
    "cmms.summaries",
    "cmms.exchange",
    "cmms.operations",
    "cmms.demo",
]
INSTALLED_APPS = [
    *PRODUCT_APPS,
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "simple_history",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
]

ROOT_URLCONF = "cmms.config.urls"
TEMPLATES = [{"BACKEND": "django.template.backends.django.DjangoTemplates", "APP_DIRS": True}]
STATIC_URL = "/static/"

if env.str("DATABASE_URL", default=""):
    DATABASES = {"default": env.db("DATABASE_URL")}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "wrenchbook.sqlite3"}}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A transaction that starts by reading cannot wait for the write lock; IMMEDIATE takes the lock first.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "accounts.User"
SIMPLE_HISTORY_HISTORY_CHANGE_REASON_USE_TEXT_FIELD = True

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("cs", "Čeština")]
TIME_ZONE = "UTC"
USE_TZ = True
