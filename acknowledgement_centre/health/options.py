"""Reads the settings of monitoring. The settings module imports this, so it knows no models."""

from ipaddress import ip_address

from django.core.exceptions import ImproperlyConfigured

from acknowledgement_centre import environment as env


def addresses(name: str) -> list[str]:
    try:
        return [str(ip_address(word)) for word in env.words(name)]
    except ValueError:
        raise ImproperlyConfigured(
            f"{name} must list IP addresses, such as 192.0.2.1 192.0.2.2; got {env.text(name)!r}."
        ) from None


def seconds(name: str, default: int) -> int:
    value = env.text(name, str(default))
    if not (value.isascii() and value.isdigit() and len(value) < 10 and int(value)):
        raise ImproperlyConfigured(f"{name} must be seconds, such as {default}; got {value!r}.")
    return int(value)
