"""Which legacy code page a file is in.

A table has few words, mostly names, and statistics made for prose misjudge it. So the Latin
code pages are judged by spelling: the right one gives words that some language could write.
"""

import re
from collections import Counter
from itertools import islice

import charset_normalizer

from tabular.table import Problem, Refused
from tabular.values._base import shown

_USUAL = ("windows-1252", "windows-1250")
_RARE = ("iso-8859-2", "windows-1257", "windows-1254", "cp850", "cp852", "mac-roman")
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "koi8_r", "cp932", "gbk", "cp949", "big5"]
_ALPHABETS = [
    set(letters + letters.upper())
    for letters in (
        "äöüßé",  # German
        "àâçéèêëîïôùûœ",  # French
        "éèëïöüó",  # Dutch
        "àèéìòù",  # Italian
        "áéíñóúü",  # Spanish
        "áâãàçéêíóôõú",  # Portuguese
        "åäöé",  # Swedish, Finnish
        "æøåé",  # Danish, Norwegian
        "áčďéěíňóřšťúůýž",  # Czech
        "áäčďéíľňóôšťúýž",  # Slovak
        "ąćęłńóśźż",  # Polish
        "áéíóöőúüű",  # Hungarian
        "čćđšž",  # Croatian, Slovene
        "ăâîşţ",  # Romanian
        "ąčęėįšųūž",  # Lithuanian
        "āčēģīķļņšūž",  # Latvian
        "çğıİöşü",  # Turkish
    )
]
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_PUNCTUATION = re.compile(r"[\xa0–—’]|^[„“‘«€£§°±×·•…©µ]|[“”»€°²³®™…]$")
_UNSPELLABLE = re.compile(r"[^\0-\x7f]{4}|^[^\0-\x7f]{2,}$|[a-z][À-ÖØ-Þ]|[ìò][a-z]|^[ß-ÿ][A-Z]")
_ENOUGH_FOR_STATISTICS = 200


def guess(data: bytes) -> tuple[str, str]:
    """Returns the code page, and a sample word in it. Refuses when two fit equally well."""
    lines = list(islice((line for line in data.splitlines() if not line.isascii()), 2000))
    sample = b"\n".join(lines)[:200_000]
    words = list(dict.fromkeys(w for w in _WORD.findall(sample) if not w.isascii()))[:500]
    if not words:
        words = [bytes([next(byte for byte in data if byte > 127)])]
    readings: dict[tuple[str, ...], str] = {}
    for page in _USUAL + _RARE:
        if _decodes(data, page):
            readings.setdefault(tuple(word.decode(page) for word in words), page)
    costs = {reading: _cost(reading) for reading in readings}
    lowest = min(costs.values())
    best = [reading for reading in readings if costs[reading] == lowest]
    if readings[best[0]] == "windows-1252":  # too common to be doubted for a rare one
        best = [reading for reading in best if readings[reading] in _USUAL]
    if lowest[0] * 10 > len(words):
        matches = charset_normalizer.from_bytes(sample, cp_isolation=_OTHER_SCRIPTS)
        match = matches.best()
        enough = sum(map(len, words)) >= _ENOUGH_FOR_STATISTICS
        if match and enough and match.coherence >= 0.5:
            return match.encoding, words[0].decode(match.encoding, "replace")
        pages = [readings[best[0]], *(match.encoding for match in matches)]
        raise _undecided(data, words[0], pages[:4])
    if len(best) > 1:
        word = next(word for word, a, b in zip(words, *best[:2], strict=True) if a != b)
        raise _undecided(data, word, [readings[reading] for reading in best])
    return readings[best[0]], best[0][0]


def _decodes(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except UnicodeDecodeError:
        return False
    return True


def _cost(words: tuple[str, ...]) -> tuple[int, int]:
    """Scores a reading: words that no language spells, then languages needed for the rest."""
    misfits, spelt = 0, []
    for word in words:
        for part in _PUNCTUATION.split(word):
            if letters := {letter for letter in part if not letter.isascii()}:
                languages = [n for n, alphabet in enumerate(_ALPHABETS) if letters <= alphabet]
                if languages and not _UNSPELLABLE.search(part):
                    spelt.append(languages)
                else:
                    misfits += 1
    needed = 0
    while spelt:
        ((commonest, _),) = Counter(n for languages in spelt for n in languages).most_common(1)
        spelt = [languages for languages in spelt if commonest not in languages]
        needed += 1
    return misfits, needed


def _undecided(data: bytes, word: bytes, pages: list[str]) -> Refused:
    options = " or ".join(f"{shown(word.decode(page, 'replace'))} in {page}" for page in pages)
    message = (
        f"The file does not state its encoding, and this could be {options}. "
        "Choose the encoding, or save the file as CSV UTF-8 or XLSX."
    )
    line = data.count(b"\n", 0, data.find(word)) + 1
    return Refused(Problem(line, None, message, unit="line"))
