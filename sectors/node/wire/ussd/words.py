"""Explains a USSD string in plain words."""

from numbering import wire as numbering
from sectors.node.wire.ussd import messages as m
from sectors.node.wire.ussd.fields import Location, Malformed, SectorList, Settings
from sectors.node.wire.ussd.strings import parse

_OUTCOMES = {
    m.OutcomeCode.REGISTERED: "Accepted.",
    m.OutcomeCode.DEREGISTERED: "Deregistered.",
    m.OutcomeCode.INTERROGATED: "The number is registered.",
    m.OutcomeCode.NOT_AUTHORISED: "Refused: not authorised.",
    m.OutcomeCode.UNKNOWN_NUMBER: "Refused: unknown number.",
    m.OutcomeCode.NOT_SUBSCRIBED: "Refused: not subscribed to the service.",
    m.OutcomeCode.HELD_BY_ANOTHER: "Refused: another radio holds the number.",
    m.OutcomeCode.NOT_REGISTERED: "Nobody holds the number.",
    m.OutcomeCode.NOT_YOURS: "Refused: the number is not registered to that radio.",
    m.OutcomeCode.INSUFFICIENT_INFORMATION: "Refused: the string could not be read.",
}


def explain(text: str) -> str:
    """What any string says, or why it cannot be read."""
    try:
        message = parse(text)
    except Malformed as error:
        return f"Unreadable. {error}"
    match message:
        case m.Register(_, None):
            return f"Registers {_named(message.number, message.bulk)}, without eREC."
        case m.Register(number, Location() as location, bulk):
            return f"Registers for eREC with {_named(number, bulk)}, {_where(location)}."
        case m.UpdateRequest(_, location):
            return f"Asks for its sectors, {_where(location)}."
        case m.Deregister(at_border=True):
            return "Leaves eREC at a border, and keeps its train number."
        case m.Deregister(number, erec, bulk):
            return f"Deregisters {_named(number, bulk)}{', and leaves eREC' if erec else ''}."
        case m.ForceDeregister(number, msisdn):
            return f"Forces radio {msisdn} to give up {_named(number)}."
        case m.Indication(sectors, settings):
            return f"{_sectors(sectors)} {_settings(settings)}"
        case m.Response(m.OutcomeCode.INTERROGATED, None, holder) if holder:
            return f"Radio {holder} holds the number."
        case m.Response(outcome, told, detail):
            return f"{_OUTCOMES[outcome]} {_settings(told) if told else detail}".rstrip()
    return f"Asks who holds {_named(message.number)}."


def _named(number: str, bulk: tuple[str, ...] | None = None) -> str:
    if m.is_dummy(number):
        return f"the dummy {'shunting' if m.is_shunting(number) else 'train'} number"
    read = numbering.parse(number, international=True)
    if isinstance(read, numbering.Train):
        name = f"train {read.running_number} ({number})"
    else:
        name = f"{type(read).__name__.lower()} number {number}"
    return f"{name} and its function{'s' * (len(bulk) > 1)} {', '.join(bulk)}" if bulk else name


def _where(location: Location) -> str:
    words = [f"in cell {location.lac}-{location.ci}"]
    if location.lat is not None and location.lon is not None:
        words.append(f"at {location.lat:.5f}, {location.lon:.5f}")
    if location.speed is not None:
        words.append(f"at {location.speed} km/h")
    if location.heading is not None:
        words.append(f"heading {location.heading}°")
    if location.elapsed:
        words.append(f"{location.elapsed} s after its last satellite fix")
    return ", ".join(words)


def _sectors(sectors: SectorList) -> str:
    if not sectors.identities:
        return "No sectors: the radio goes to standby."
    if len(sectors.identities) == 1:
        return f"Listen and call in sector {sectors.initiating}."
    listed = ", ".join(map(str, sectors.identities))
    return f"Listen in sectors {listed}; call in sector {sectors.initiating}."


def _settings(settings: Settings) -> str:
    ways = {"hand": settings.by_hand, "balise": settings.by_balise, "USSD": settings.by_ussd}
    allowed = " or ".join(way for way, on in ways.items() if on)
    return (
        f"Network {settings.mcc}-{settings.mnc}: "
        f"{f'updates by {allowed}' if allowed else 'no updates'}, "
        f"{'validated' if settings.validation else 'not validated'} by cell broadcast. "
        f"Sectors last {_lasting(settings.tsi)}, the registration {_lasting(settings.tsr)}."
    )


def _lasting(seconds: int | None) -> str:
    if seconds is None:
        return "without limit"
    return f"{seconds} s" if seconds % 3600 else f"{seconds // 3600} h"
