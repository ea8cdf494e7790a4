"""Reads XML within the limits of a map file. Entities and links are never followed."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from sectors.plan.files import limits
from tabular import Refused


def root_of(text: str) -> str:
    """The name of the outermost element, in lower case and without a prefix."""
    head = re.sub(r"<!--.*?(-->|$)", "", text[:20_000], flags=re.S)
    match = re.search(r"<(?:[\w.-]{1,40}:)?(\w+)", head)
    return match[1].lower() if match else ""


def elements(text: str) -> Iterator[Element]:
    """Each element as it ends, without its namespace."""
    if text.count("<") > limits.NODES or text.count(",") > limits.VALUES:
        raise Refused("The file has too many points or values. Split or simplify it.")
    depth = 0
    try:
        for event, element in iterparse(io.StringIO(text.lstrip()), ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > limits.DEPTH:
                raise Refused(f"The file is nested more than {limits.DEPTH} levels deep.")
            if event == "end":
                element.tag = element.tag.rpartition("}")[2]
                yield element
    except DefusedXmlException:
        raise Refused("The file defines XML entities, which a map does not use.") from None
    except (ParseError, ValueError) as error:
        raise Refused(f"This is not valid XML: {error}.") from None
