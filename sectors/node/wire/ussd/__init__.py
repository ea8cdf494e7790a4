"""The USSD strings of eREC (UIC O-3152, chapter 2) and of functional numbers (SRS 15, 11.3.7)."""

from sectors.node.wire.ussd.fields import Location, Malformed, SectorList, Settings
from sectors.node.wire.ussd.messages import (
    BadNumber,
    Deregister,
    ForceDeregister,
    Indication,
    Interrogate,
    Message,
    OutcomeCode,
    Register,
    Request,
    Response,
    UpdateRequest,
    dummy_shunting,
    dummy_train,
    is_dummy,
    is_shunting,
)
from sectors.node.wire.ussd.strings import MAX_LENGTH, format, parse, parse_request
from sectors.node.wire.ussd.words import explain

__all__ = [
    "MAX_LENGTH",
    "BadNumber",
    "Deregister",
    "ForceDeregister",
    "Indication",
    "Interrogate",
    "Location",
    "Malformed",
    "Message",
    "OutcomeCode",
    "Register",
    "Request",
    "Response",
    "SectorList",
    "Settings",
    "UpdateRequest",
    "dummy_shunting",
    "dummy_train",
    "explain",
    "format",
    "is_dummy",
    "is_shunting",
    "parse",
    "parse_request",
]
