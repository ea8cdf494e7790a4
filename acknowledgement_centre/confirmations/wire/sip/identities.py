"""The numbers that a SIP message gives for its caller, the most trustworthy first."""

import re
from collections.abc import Iterator
from contextlib import suppress
from urllib.parse import unquote

from acknowledgement_centre.confirmations.wire import isup
from acknowledgement_centre.confirmations.wire.callers import Form, Identity, of_digits, of_eirene
from acknowledgement_centre.confirmations.wire.sip.bodies import isup_of
from acknowledgement_centre.confirmations.wire.sip.fields import address, items, parameters
from acknowledgement_centre.confirmations.wire.sip.message import Message

MAX_IDENTITIES = 8  # in one header; RFC 3325, 9.1, allows two

_URI = re.compile(r"\s*+(?:sips?:([^@]*+)@([^?]*+)|tel:(.*+))", re.IGNORECASE)
_NUMBER = re.compile(r"(\+?)([0-9]{1,20})")
_SEPARATORS = str.maketrans("", "", "-.() ")  # RFC 3966, 5.1.1
_PREFERENCE = {Form.INTERNATIONAL: 0, Form.NATIONAL: 1, Form.DIALLED: 1, Form.FUNCTIONAL: 2}


def identities(message: Message) -> list[Identity]:
    """What the network asserts comes before From, which the caller's side writes (RFC 3325)."""
    return [
        *_of_header(message, "p-asserted-identity"),
        *_of_header(message, "remote-party-id"),
        *_of_isup(message),
        *_of_header(message, "from"),
    ]


def is_plain(request: bytes, digits: str) -> bool:
    """Whether the digits that a listener of any version stored are what `identities` leads to.

    It takes a fraction of the parser's time, and says no when in doubt.
    """
    text = request.lower().decode("latin-1")  # text is searched faster than bytes
    if "\0" in text or "remote-party-id" in text or digits[:1] in "0":  # ISUP has zeros
        return False
    if f":+{digits}@" in text or f":+{digits}>" in text:
        return True
    at = text.find(f"<sip:{digits}@")
    uri = text[at : text.find(">", at)]
    return not (at < 0 or "p-asserted-identity" in text or "gsmr" in uri or "context" in uri)


def _of_header(message: Message, name: str) -> list[Identity]:
    found = []
    for value in items(message.headers.get(name, []))[:MAX_IDENTITIES]:
        uri, rest = address(value)
        if name == "remote-party-id" and parameters(rest.lower()).get("party", "") == "called":
            continue
        # Without brackets, a URI's parameters read as the header's (RFC 3261, 20.10).
        if identity := _of_uri(uri if "<" in value else value):
            found.append(identity)
    return sorted(found, key=lambda identity: _PREFERENCE[identity.form])


def _of_uri(uri: str) -> Identity | None:
    if not (parts := _URI.match(uri)):
        return None
    user, _, rest = (parts[1] or parts[3] or "").partition(";")
    if not (number := _NUMBER.fullmatch(_bare(user.partition(":")[0]))):
        return None
    plus, digits = number.groups()
    if plus and digits[0] != "0":
        return Identity(digits, Form.INTERNATIONAL)
    labels = parameters(f"{rest};{(parts[2] or '').partition(';')[2]}".lower())
    context = _NUMBER.fullmatch(_bare(labels.get("phone-context", "")))
    identity = of_eirene(digits) if labels.get("user") == "gsmr" else of_digits(digits)
    if context and context[1] and identity.form in (Form.DIALLED, Form.NATIONAL):
        # RFC 3966, 5.1.5. In the context of a whole country, it may begin with a national prefix.
        local = digits.removeprefix("0") if len(context[2]) <= 3 else digits
        return Identity(context[2] + local, Form.INTERNATIONAL)
    return identity


def _bare(text: str) -> str:
    return unquote(text).translate(_SEPARATORS)


def _of_isup(message: Message) -> Iterator[Identity]:
    if not (body := isup_of(message)):
        return
    with suppress(isup.NotIsup):
        iam = isup.decode(body.octets)
        for number in filter(None, (iam.calling, iam.additional_calling)):
            identity = of_digits(number.digits)
            if identity.form is Form.DIALLED and number.digits[0] != "0":
                forms = {isup.INTERNATIONAL: Form.INTERNATIONAL, isup.NATIONAL: Form.NATIONAL}
                identity = identity._replace(form=forms.get(number.nature, Form.DIALLED))
            yield identity
