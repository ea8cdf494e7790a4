"""The report's type, colours and building blocks. Text goes through `plain` and is never markup."""

import unicodedata
from collections.abc import Sequence
from datetime import datetime
from typing import Any
from xml.sax.saxutils import escape

from django.utils import timezone
from font_roboto import font_files
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph, Table

from acknowledgement_centre.calls.reconstruction import Moment
from acknowledgement_centre.web.page_tags import day

MARGIN = 48
WIDTH = A4[0] - 2 * MARGIN
REGULAR, MEDIUM = "Roboto", "RobotoMedium"  # Latin, Greek and Cyrillic
# The light theme of tokens.css.
TEXT, MUTED, LINE, SUNKEN = map(HexColor, ("#17202e", "#5b6678", "#d5dae2", "#f5f6f8"))
ACCENT, ACCENT_MID, ACCENT_SOFT = map(HexColor, ("#1f5fbf", "#6894d8", "#e8f0fc"))
WARNING, WARNING_SOFT = map(HexColor, ("#7d4e00", "#fdf3d9"))

_FONTS: list[Any] = [TTFont(name, font_files[name]) for name in (REGULAR, MEDIUM)]
for _font in _FONTS:
    pdfmetrics.registerFont(_font)
_GLYPHS = _FONTS[0].face.charToGlyph


def _style(size: float, font: str = REGULAR, colour: Any = TEXT, **more: Any) -> ParagraphStyle:
    return ParagraphStyle(
        "", fontName=font, fontSize=size, leading=size * 1.35, textColor=colour, **more
    )


TITLE = _style(22, MEDIUM, spaceAfter=8)
HEADING = _style(14, MEDIUM, spaceBefore=18, spaceAfter=6, keepWithNext=True)
SUBHEADING = _style(10.5, MEDIUM, spaceBefore=14, spaceAfter=5, keepWithNext=True)
BODY = _style(9.5, spaceAfter=5)
TALLY = _style(11, MEDIUM, spaceAfter=4)
BYLINE = _style(8, colour=MUTED, spaceBefore=4, spaceAfter=1, keepWithNext=True)
FOOTNOTE = _style(8, colour=MUTED, spaceBefore=4, spaceAfter=2)
CELL, STRONG, SMALL = _style(8.5), _style(8.5, MEDIUM), _style(7.5, colour=MUTED)
AFTER_TABLE = _style(8.5, spaceBefore=5, leftIndent=6)
ALERT = _style(8.5, MEDIUM, WARNING)


def plain(text: str) -> str:
    """A character that the font lacks is written as its code, so that none is lost."""
    text = unicodedata.normalize("NFC", " ".join(text.split()))
    return "".join(
        c if ord(c) in _GLYPHS and c.isprintable() else f"[U+{ord(c):04X}]" for c in text
    )


def para(text: str, style: ParagraphStyle = CELL) -> Paragraph:
    return Paragraph("<br/>".join(escape(plain(line)) for line in text.splitlines()), style)


def fitted(text: str, size: float, width: float) -> str:
    """Shortens text to fit on one line of a drawing."""
    text = plain(text)[:200]
    while pdfmetrics.stringWidth(text, REGULAR, size) > width:
        text = text[:-2] + "…"
    return text


def paint(fill: Any, stroke: Any = None, width: float = 1) -> dict[str, Any]:
    return {"fillColor": fill, "strokeColor": stroke, "strokeWidth": width}


def notice(text: str) -> Table:
    style: list[Any] = [("BACKGROUND", (0, 0), (-1, -1), WARNING_SOFT), ("ROUNDEDCORNERS", [4] * 4)]
    style += [(f"{side}PADDING", (0, 0), (-1, -1), 6) for side in ("TOP", "BOTTOM")]
    return Table([[para(text, ALERT)]], [WIDTH], style=style, spaceBefore=4, spaceAfter=6)


def table(header: Sequence[str], rows: Sequence[Sequence[Any]], shares: Sequence[float]) -> Table:
    """A cell is text, or a list of paragraphs."""
    cells = [[para(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    return Table(
        [[para(name, SMALL) for name in header], *cells],
        [WIDTH * share / sum(shares) for share in shares],
        repeatRows=1,
        splitInRow=150,  # points; a shorter piece would repeat the header at the foot of a page
        style=[
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("BACKGROUND", (0, 0), (-1, 0), SUNKEN),
            ("LINEBELOW", (0, 0), (-1, -1), 0.4, LINE),
        ],
    )


def figures(pairs: Sequence[tuple[str, str]]) -> Table:
    """Labelled values, three to a row."""
    cells = [[para(label, SMALL), para(value)] for label, value in pairs]
    return Table(
        [cells[at : at + 3] for at in range(0, len(cells), 3)],
        [WIDTH / 3] * 3,
        spaceBefore=4,
        spaceAfter=4,
        style=[
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("BACKGROUND", (0, 0), (-1, -1), SUNKEN),
            ("ROUNDEDCORNERS", [4] * 4),
            *((f"{side}PADDING", (0, 0), (-1, -1), 6) for side in ("TOP", "BOTTOM")),
        ],
    )


def when(at: datetime, known_day: datetime | None = None) -> str:
    """With its zone, and with its date unless that is the date of `known_day`."""
    clock = f"{timezone.localtime(at):%H:%M:%S %Z}"
    return clock if known_day and day(known_day) == day(at) else f"{day(at)}, {clock}"


def event(moment: Moment, known_day: datetime | None = None) -> str:
    at = when(moment.at, known_day)
    if moment.reported:
        return f"{at}, reported by the switch"
    if moment.latest is None:
        return f"≈ {at}, in doubt"
    if moment.earliest is None:
        return f"≈ {at}, or at any time before"
    before, after = moment.at - moment.earliest, moment.latest - moment.at
    return f"≈ {at} (−{before.total_seconds():g}/+{after.total_seconds():g} s)"
