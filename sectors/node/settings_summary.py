"""Summarises the eREC settings: the strings that radios get, and the ways to reach them."""

from typing import NamedTuple

from django.conf import settings

from sectors.node.updates.indications import Basis
from sectors.node.wire import ussd

FIELDS = ["by_ussd", "by_hand", "by_balise", "validation", "tsi", "tsr", "retries", "timeout"]


class Strings(NamedTuple):
    answer: str
    update: str
    warnings: list[str]


class Way(NamedTuple):
    key: str
    name: str
    note: str
    configured: bool


def strings() -> Strings:
    basis = Basis.now()
    warnings = {
        "Updates by USSD are off, so this centre sends no sectors.": not basis.settings.by_ussd,
        "Our network has no MCC and MNC yet, so a radio gets those of the network that its "
        "number belongs to, or zeros. Enter ours under Networks.": basis.is_nameless,
    }
    return Strings(
        ussd.format(ussd.Response(ussd.OutcomeCode.REGISTERED, basis.settings)),
        basis.indication("120000000"),
        [text for text, holds in warnings.items() if holds],
    )


def transports() -> list[Way]:
    return [
        Way("http", "Gateway, from radios", "POST /api/v1/ussd/ with a gateway's token", True),
        Way(
            "webhook",
            "Gateway, to radios",
            "A signed webhook, set by AC_USSD_WEBHOOK_URL",
            bool(settings.AC_USSD_WEBHOOK_URL),
        ),
        Way(
            "gsup", "HLR, both ways", "GSUP, set by AC_GSUP_ADDRESS", bool(settings.AC_GSUP_ADDRESS)
        ),
    ]
