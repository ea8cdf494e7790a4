"""TAF TSI train running information, after the agency's schema 3.5.2."""

import re
from xml.etree.ElementTree import Element

from sectors.trains.wire import markup, sightings
from sectors.trains.wire.markup import text
from sectors.trains.wire.sightings import BadItem, Choices, Document, Sighting, quoted

FORMAT = "TAF TSI"
MESSAGE = "TrainRunningInformationMessage"
_NUMBER = "OperationalTrainNumberIdentifier/OperationalTrainNumber"
_DELETION = "3"  # of MessageStatus
_DEGREES = ("", "4326", "4258")  # SRID: none means WGS 84, and ETRS89 lies within a metre of it


def read(root: Element, choices: Choices) -> Document:
    """The messages may stand alone, or in any envelope."""
    found, skipped = markup.each(
        markup.outermost(root, MESSAGE),
        _name,
        lambda item, message: _sighting(item, message, choices),
    )
    return Document(FORMAT, found, skipped)


def _name(count: int, message: Element) -> str:
    number = text(message, _NUMBER)
    return f"message {count} {quoted(number)}" if number else f"message {count}"


def _sighting(item: str, message: Element, choices: Choices) -> Sighting:
    if text(message, "MessageStatus") == _DELETION:
        raise BadItem("It withdraws an earlier message. What was stored stays.")
    if not (number := text(message, _NUMBER)):
        raise BadItem("It has no OperationalTrainNumber.")
    number = sightings.checked_number(number)
    at = sightings.moment(text(message, "TrainLocationReport/LocationDateTime"), choices.zone)
    measured = message.find("TrainLocationReport/GeoLocalisationOnNetwork/GeoLocalisation")
    motion = None if measured is None else measured.find("GNSS_DynamicPosition")
    # A negative speed means moving against the planned path.
    speed = sightings.speed(text(motion, "CurrentSpeed").removeprefix("-"))
    heading = sightings.heading(text(motion, "Heading"))
    if place := _measured(measured):
        return Sighting(item, number, at, *place, speed=speed, heading=heading)
    return Sighting(item, number, at, speed=speed, heading=heading, location=_location(message))


def _measured(measured: Element | None) -> tuple[float, float, int | None] | None:
    """Coordinates and their accuracy. Without usable ones, the location code still serves."""
    if measured is None:
        return None
    point = measured.find("GNSS_DynamicPosition/GeographicCoordinates")
    try:
        lat, lon = sightings.coordinates(text(point, "Latitude"), text(point, "Longitude"))
        accuracy = sightings.accuracy(text(measured, "LocalisationPrecision"))
    except BadItem:
        return None
    return (lat, lon, accuracy) if (lat or lon) and text(point, "SRID") in _DEGREES else None


def _location(message: Element) -> tuple[str, int]:
    location = message.find("TrainLocationReport/Location")
    country, code = text(location, "CountryCodeISO"), text(location, "LocationPrimaryCode")
    if not (re.fullmatch("[A-Za-z]{2}", country) and re.fullmatch("[0-9]{1,5}", code)):
        raise BadItem("It has neither coordinates nor a country with a LocationPrimaryCode.")
    return country.upper(), int(code)
