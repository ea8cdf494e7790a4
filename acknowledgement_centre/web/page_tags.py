"""Tags and filters that every template has without `{% load %}`."""

from datetime import datetime, timedelta

from django import template
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString

register = template.Library()


@register.simple_tag
def icon(name: str) -> SafeString:
    return format_html('<svg class="icon" aria-hidden="true"><use href="#icon-{}"/></svg>', name)


@register.filter
def clock(at: datetime) -> SafeString:
    """14:02:07 CET"""
    return _time(at, "")


@register.filter
def day(at: datetime) -> str:
    """3 Mar 2026"""
    local = timezone.localtime(at)
    return f"{local.day} {local:%b %Y}"


@register.filter
def moment(at: datetime) -> SafeString:
    """3 Mar 2026, 14:02:07 CET"""
    return _time(at, f"{day(at)}, ")


@register.filter
def span(length: timedelta) -> str:
    """A length of time in its two largest units: 45 s, 2 min 05 s, 3 h 10 min."""
    minutes, seconds = divmod(round(abs(length.total_seconds())), 60)
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    if days:
        return f"{days} d {hours} h"
    if hours:
        return f"{hours} h {minutes:02} min"
    return f"{minutes} min {seconds:02} s" if minutes else f"{seconds} s"


def _time(at: datetime, prefix: str) -> SafeString:
    local = timezone.localtime(at)
    return format_html(
        '<time datetime="{}">{}{} <span class="zone">{}</span></time>',
        local.isoformat(timespec="milliseconds"),
        prefix,
        f"{local:%H:%M:%S}",
        local.tzname(),
    )
