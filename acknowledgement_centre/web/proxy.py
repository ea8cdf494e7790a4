"""Reads the settings that describe a reverse proxy. Django is not set up yet."""

from ipaddress import ip_network
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured


def trusted_proxies(words: list[str]) -> list[str]:
    """Validates the addresses.

    uvicorn would take a misspelt one for a name, and silently trust nobody.
    """
    try:
        return [str(ip_network(word)) for word in words]
    except ValueError as error:
        raise ImproperlyConfigured(
            f"AC_TRUSTED_PROXIES must list addresses or networks such as 10.0.0.0/24: {error}."
        ) from None


def check_public_url(public_url: str) -> None:
    """An error never repeats the URL, which may hold a password."""
    if urlsplit(public_url).path.strip("/") or "?" in public_url or "#" in public_url:
        raise ImproperlyConfigured(
            "AC_PUBLIC_URL must end after its host or port, as https://centre.example does. "
            "The centre cannot be served under a path: give it a host name of its own."
        )


def origins(public_url: str) -> list[str]:
    """The origin of the URL, if there is one, as a browser writes it (RFC 6454, 6.2)."""
    parts = urlsplit(public_url.lower())
    host = parts.netloc.rpartition("@")[2].removesuffix(
        ":443" if parts.scheme == "https" else ":80"
    )
    return [f"{parts.scheme}://{host}"] if host else []
