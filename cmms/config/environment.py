"""Reads the environment variables whose values need more than a cast."""

import re
from typing import Any
from urllib.parse import unquote

import environ
from django.core.exceptions import ImproperlyConfigured


def base_url(text: str) -> str:
    url = text.strip().rstrip("/").lower()
    if url and not re.fullmatch(r"https?://([a-z0-9.-]+|\[[0-9a-f:.]+\])(:\d{1,5})?", url):
        raise ImproperlyConfigured(f'CMMS_BASE_URL is "{text}"; use a form such as http://192.168.1.20:8000, no path.')
    return url


def mail_settings(url: str) -> dict[str, Any]:
    if not url:
        return {}
    if url.partition(":")[0] not in environ.Env.EMAIL_SCHEMES:
        raise ImproperlyConfigured("EMAIL_URL must begin with smtp://, smtp+tls://, smtp+ssl:// or filemail://.")
    if url.startswith("filemail://"):
        # django-environ would read filemail:///var/mail as a relative path.
        folder = re.sub(r"^/+(?=/|[A-Za-z]:)", "", unquote(url.removeprefix("filemail://")))
        return {"EMAIL_BACKEND": "django.core.mail.backends.filebased.EmailBackend", "EMAIL_FILE_PATH": folder or "."}
    return {name: value for name, value in environ.Env.email_url_config(url).items() if value is not None}
