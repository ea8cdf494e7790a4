"""Parses the body of `POST positions/`, telling its format by its content."""

from collections.abc import Mapping
from io import BytesIO
from typing import IO, Any

from rest_framework.exceptions import ParseError, UnsupportedMediaType
from rest_framework.parsers import BaseParser
from rest_framework.settings import api_settings

from sectors.trains.wire import formats
from sectors.trains.wire.formats import Syntax
from sectors.trains.wire.sightings import Unreadable

_FEED_TYPES = ("xml", "proto", "octet-stream", "gzip")


class AnyFormatParser(BaseParser):
    """Gives a feed as its bytes, and JSON as the other routes read it."""

    media_type = "*/*"

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        try:
            data = formats.unpack(stream.read(formats.MOST_BYTES + 1))
        except Unreadable as error:
            raise ParseError(str(error)) from None
        syntax, stated = formats.syntax_of(data), (media_type or "").lower()
        if syntax in (Syntax.PROTOBUF, Syntax.XML):
            return data
        if syntax is Syntax.JSON or "json" in stated:
            parsers: Any = api_settings.DEFAULT_PARSER_CLASSES
            return parsers[0]().parse(BytesIO(data), media_type, parser_context)
        if any(kind in stated for kind in _FEED_TYPES):
            raise ParseError(formats.UNKNOWN)
        raise UnsupportedMediaType(stated, formats.UNKNOWN)
