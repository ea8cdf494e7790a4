"""The GSM 7-bit default alphabet, packed for USSD (3GPP TS 23.038, 6.1.2.3 and 6.2.1.1)."""

from sectors.alphabet import ALPHABET

_ESCAPE, _CR = 0x1B, 0x0D
_EXTENSION = dict(zip(b"\x0a\x14\x28\x29\x2f\x3c\x3d\x3e\x40\x65", "\f^{}\\[~]|€", strict=True))
_CODES = {letter: [code] for code, letter in enumerate(ALPHABET) if code != _ESCAPE} | {
    letter: [_ESCAPE, code] for code, letter in _EXTENSION.items()
}


def pack(text: str) -> bytes:
    """A character outside the alphabet becomes a question mark."""
    codes = [code for letter in text for code in _CODES.get(letter, _CODES["?"])]
    # Seven spare bits would read as "@", so they hold a CR; a real CR there is therefore doubled.
    if len(codes) % 8 == 7 or (len(codes) % 8 == 0 and codes[-1:] == [_CR]):
        codes.append(_CR)
    bits = sum(code << 7 * place for place, code in enumerate(codes))
    return bits.to_bytes((7 * len(codes) + 7) // 8, "little")


def unpack(octets: bytes) -> str:
    bits = int.from_bytes(octets, "little")
    codes = [bits >> 7 * place & 0x7F for place in range(len(octets) * 8 // 7)]
    if len(codes) % 8 == 0 and codes[-1:] == [_CR]:
        codes.pop()
    letters, rest = [], iter(codes)
    for code in rest:
        if code != _ESCAPE:
            letters.append(ALPHABET[code])
        elif (code := next(rest, _ESCAPE)) == _ESCAPE:
            letters.append(" ")
        else:
            letters.append(_EXTENSION.get(code, ALPHABET[code]))
    return "".join(letters)
