"""SIRI Vehicle Monitoring, and those estimated timetables that give a vehicle's location."""

from contextlib import suppress
from xml.etree.ElementTree import Element

from sectors.trains.wire import markup, sightings
from sectors.trains.wire.markup import first_text, outermost, text
from sectors.trains.wire.sightings import BadItem, Choices, Document, Sighting, Unreadable, quoted

DEFAULT_FIELD = "VehicleRef"
_NO_COORDINATES = (
    "This is SIRI-ET, which estimates times at stops, and it has no coordinates. "
    "Use the publisher's SIRI-VM feed."
)


def read(root: Element, choices: Choices) -> Document:
    field = choices.train_field or choices.siri_field or DEFAULT_FIELD
    kind, unit, elements = _items(root)
    made_at = None
    with suppress(BadItem):
        made_at = sightings.moment(first_text(root, "ResponseTimestamp"), choices.zone)

    def name(count: int, element: Element) -> str:
        number = first_text(element, field)
        return f"{unit} {count} {quoted(number)}" if number else f"{unit} {count}"

    found, skipped = markup.each(
        elements, name, lambda item, element: _sighting(item, element, field, choices)
    )
    return Document(kind, found, skipped, made_at)


def _items(root: Element) -> tuple[str, str, list[Element]]:
    if activities := list(outermost(root, "VehicleActivity")):
        return "SIRI-VM", "activity", activities
    if (error := next(root.iter("ErrorCondition"), None)) is not None:
        kind = quoted(error[0].tag if len(error) else "ErrorCondition")
        raise Unreadable(f"The SIRI service reports the error {kind}.")
    if _has(root, "VehicleMonitoringDelivery"):
        return "SIRI-VM", "activity", []
    if not _has(root, "EstimatedTimetableDelivery"):
        raise Unreadable("This SIRI document holds no vehicle monitoring. Use a SIRI-VM feed.")
    if not _has(root, "VehicleLocation"):
        raise Unreadable(_NO_COORDINATES)
    return "SIRI-ET", "journey", list(outermost(root, "EstimatedVehicleJourney"))


def _has(root: Element, tag: str) -> bool:
    return next(root.iter(tag), None) is not None


def _sighting(item: str, element: Element, field: str, choices: Choices) -> Sighting:
    journey = element.find("MonitoredVehicleJourney")
    journey = element if journey is None else journey
    place = journey.find("VehicleLocation")
    lat, lon = text(place, "Latitude"), text(place, "Longitude")
    if not (lat or lon):
        raise BadItem("It has no latitude and longitude.")
    if not (number := first_text(element, field)):
        raise BadItem(f"It has no {quoted(field)} to name the train.")
    stamp = text(journey, "LocationRecordedAtTime") or text(element, "RecordedAtTime")
    return Sighting(
        item,
        sightings.checked_number(number),
        sightings.moment(stamp, choices.zone),
        *sightings.coordinates(lat, lon),
        accuracy=sightings.accuracy(text(place, "Precision")),
        speed=sightings.speed(text(journey, "Velocity"), sightings.KMH_PER_MS),
        heading=sightings.heading(text(journey, "Bearing")),
    )
