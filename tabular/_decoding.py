"""Bytes to text."""

import codecs
import re

from tabular import _code_pages
from tabular.table import Problem, Refused
from tabular.values._base import shown

_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF8, "UTF-8"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)
_NOT_FOR_FILES = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined"}
_BINARY = re.compile(rb"[\x00-\x08\x0e-\x19]")
_SAMPLE = 4096
NOT_A_TABLE = "This is not a table. Save it as CSV, XLSX, XLS or ODS."


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """A byte-order mark outranks the option, and the option outranks a guess."""
    name = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    name = name or encoding or _unmarked_utf16(data[:_SAMPLE])
    if not name:
        head = data[:_SAMPLE]
        if head.startswith(b"%PDF") or len(_BINARY.findall(head)) > 4 + len(head) // 20:
            raise Refused(NOT_A_TABLE)
        if _is_mostly_utf8(data):
            name = "UTF-8"
        else:
            name, example = _code_pages.guess(data)
            notes.append(
                f"The file does not state its encoding. It was read as {name}, which gives "
                f"{shown(example)}. If that is wrong, choose the encoding."
            )
            return _strictly(data, name)
    text = _strictly(data, name)
    if name != "UTF-8":
        notes.append(f"Read as {name}.")
    return text


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 10 + 1 and min(even, odd) * 10 < max(even, odd):
        return "UTF-16BE" if even > odd else "UTF-16LE"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether valid UTF-8 sequences outnumber faults. A code page forms them only by chance."""
    if data.isascii():
        return True
    text = data.decode("utf-8", "replace")
    faults = text.count("\ufffd") - data.count("\ufffd".encode())
    return len(text) - len(text.encode("ascii", "ignore")) >= 2 * faults


def _strictly(data: bytes, name: str) -> str:
    try:
        if codecs.lookup(name).name in _NOT_FOR_FILES:
            raise LookupError(name)
        return data.decode(name).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(name, "replace")
        message = (
            f"The byte {data[error.start]:02X} after {shown(before[-20:])} is not {name}. "
            "Type that character again, or choose the file's encoding."
        )
        raise Refused(Problem(before.count("\n") + 1, None, message, unit="line")) from None
    except (LookupError, ValueError):
        raise Refused(f"{shown(name)} is not an encoding, such as windows-1252.") from None
