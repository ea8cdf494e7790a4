"""Reads untrusted XML. Namespaces are dropped, because each version of a standard has its own."""

from collections.abc import Callable, Iterable, Iterator
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, fromstring

from sectors.trains.wire.sightings import (
    MOST_ITEMS,
    TOO_MANY,
    BadItem,
    Sighting,
    Skipped,
    Unreadable,
)

MOST_MARKS = 2_000_000  # tags and attributes, which bound the memory that a tree takes


def parse(data: bytes) -> Element:
    if data.count(b"<") + data.count(b"=") > MOST_MARKS:
        raise Unreadable(f"The XML has more than {MOST_MARKS:,} tags and attributes. Split it.")
    try:
        root: Element = fromstring(data.lstrip(), forbid_dtd=True)
    except DefusedXmlException:
        raise Unreadable("It has a DOCTYPE, which no feed needs. Is it a web page?") from None
    except ParseError as error:
        raise Unreadable(f"The XML is damaged or incomplete: {error}.") from None
    except (LookupError, ValueError):
        raise Unreadable("The XML's encoding cannot be read. Send it as UTF-8.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def outermost(root: Element, tag: str) -> Iterator[Element]:
    """Returns the elements with that name, in order, at any depth but not within each other."""
    waiting = [root]
    while waiting:
        if (element := waiting.pop()).tag == tag:
            yield element
        else:
            waiting.extend(reversed(element))


def text(element: Element | None, path: str) -> str:
    return "" if element is None else (element.findtext(path) or "").strip()


def first_text(element: Element, tag: str) -> str:
    """Returns the text of the first element with that name, at any depth."""
    return next(((found.text or "").strip() for found in element.iter(tag)), "")


def each(
    elements: Iterable[Element],
    name: Callable[[int, Element], str],
    read: Callable[[str, Element], Sighting],
) -> tuple[tuple[Sighting, ...], tuple[Skipped, ...]]:
    found, skipped = [], []
    for count, element in enumerate(elements, 1):
        if count > MOST_ITEMS:
            raise Unreadable(TOO_MANY)
        item = name(count, element)
        try:
            found.append(read(item, element))
        except BadItem as error:
            skipped.append(Skipped(item, str(error)))
    return tuple(found), tuple(skipped)
