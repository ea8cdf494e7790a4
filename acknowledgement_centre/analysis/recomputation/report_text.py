"""Holds the text of a PDF report against the findings.

It checks what the PDF says, not how it looks. White space is ignored, because lines break anywhere.
"""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from io import BytesIO
from zoneinfo import ZoneInfo

from pypdf import PdfReader

from acknowledgement_centre.analysis.recomputation.findings import Findings
from acknowledgement_centre.analysis.report.style import plain
from acknowledgement_centre.calls.reconstruction import Standing, Verdict
from acknowledgement_centre.evidence.wire.seal import EvidenceError

MOST_PAGES = 5000
_UNBROKEN = 240  # characters at the top of a row, which a page break never parts
_BESIDE = 400  # characters between two parts of one row
_ACROSS_PAGES = 3000  # the same where a row may go on on the next page
_UNWARNED = (Standing.NO_CONFIRMATION.value, Standing.STAYED_OUT.value)

Phrase = tuple[str, int | None]  # a text, and the most characters that may come before it


def check(pdf: bytes, calls: Sequence[Findings], zone: ZoneInfo) -> None:
    """Raises EvidenceError unless the report states each of these findings, in their order."""
    text, at = _text(pdf), 0
    for call in calls if len(calls) > 1 else ():
        overview = [(f"Call {call['call']},", None), (call["summary"], _ACROSS_PAGES)]
        at = _expect(text, at, overview, f"the overview of call {call['call']}")
    for call in calls:
        for what, phrases in _passages(call, zone):
            at = _expect(text, at, list(phrases), f"{what} of call {call['call']}")


def _passages(call: Findings, zone: ZoneInfo) -> Iterator[tuple[str, Iterator[Phrase]]]:
    yield "the outcome", _outcome(call, zone)
    for train in () if call["running"] else call["trains"]:
        lead = call["radios"][train["lead"] - 1]
        if train["standing"] in _UNWARNED and lead["presence"] == "inside":
            yield "the trains", _unwarned(train, lead)
    for number, radio in enumerate(call["radios"], 1):
        yield "the verdicts", _row(number, radio, zone)
    for number, radio in enumerate(call["radios"], 1):
        if Verdict(radio["verdict"]).warning and radio["confirmations"]:
            yield "the records", _records(number, radio)


def _outcome(call: Findings, zone: ZoneInfo) -> Iterator[Phrase]:
    yield f"Call {call['call']}:", None
    yield f"{call['summary']}.", _BESIDE
    yield _clock(call["start"]["at"], zone), None


def _unwarned(train: Findings, lead: Findings) -> Iterator[Phrase]:
    yield train["name"], None
    yield f"{Standing(train['standing']).label} {_top(lead['reason'])}", _ACROSS_PAGES


def _row(number: int, radio: Findings, zone: ZoneInfo) -> Iterator[Phrase]:
    yield f"{number}. {radio['name']}", None
    if radio["msisdn"]:
        yield f"MSISDN {radio['msisdn']}", 30
    verdict = f"{Verdict(radio['verdict']).label} {radio['reason']}"
    yield (top := _top(verdict)), 0 if radio["msisdn"] else 60
    # The rest of a long reason may come after the row's other cells, on the next page.
    yield from ((word, _ACROSS_PAGES) for word in verdict[len(top) :].split())
    for event in ("joined_at", "left_at", "declined_at") if top == verdict else ():
        if radio[event]:
            yield _clock(radio[event]["at"], zone), _BESIDE


def _records(number: int, radio: Findings) -> Iterator[Phrase]:
    yield f"Records of {number}. {radio['name']}: {Verdict(radio['verdict']).label}", None
    for confirmation in radio["confirmations"]:
        if confirmation["heard"]:
            yield f"Out of the call after {confirmation['t_dur'] / 10:.1f} s", None


def _top(text: str) -> str:
    return text if len(text) <= _UNBROKEN else text[:_UNBROKEN].rpartition(" ")[0]


def _expect(text: str, start: int, phrases: Sequence[Phrase], where: str) -> int:
    """Returns where the phrases end. The first may occur many times, and each is tried."""
    first, *rest = [(_squeezed(plain(phrase)), gap) for phrase, gap in phrases]
    while (start := text.find(first[0], start)) >= 0:
        start = at = start + len(first[0])
        for phrase, gap in rest:
            at = text.find(phrase, at, None if gap is None else at + gap + len(phrase))
            if at < 0:
                break
            at += len(phrase)
        else:
            return at
    due = " … ".join(phrase for phrase, _ in phrases)
    raise EvidenceError(f"The report differs in {where}. The sealed records give {due!r:.600}.")


def _text(pdf: bytes) -> str:
    try:
        pages = PdfReader(BytesIO(pdf), strict=True).pages
        if len(pages) > MOST_PAGES:
            raise ValueError(f"more than {MOST_PAGES:,} pages")
        return _squeezed("".join(page.extract_text() for page in pages))
    except Exception as error:  # on a damaged file, pypdf raises errors of every kind
        raise EvidenceError(f"The report is not a readable PDF: {str(error)!r:.200}.") from None


def _clock(at: str, zone: ZoneInfo) -> str:
    return f"{datetime.fromisoformat(at).astimezone(zone):%H:%M:%S}"


def _squeezed(text: str) -> str:
    return re.sub(r"\s+", "", text)
