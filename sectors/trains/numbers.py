"""One spelling for a train's number, whoever wrote it."""

LONGEST = 40  # characters; feeds also name trains like 1A23 or 40137/40136


def train_number(text: str) -> str:
    """As it is stored and compared. Zeros that fill a number to five digits are dropped
    (EIRENE SRS table 9-2); zeros before a longer one tell it apart, and stay."""
    text = text.strip().upper()
    return str(int(text)) if text.isascii() and text.isdigit() and len(text) <= 5 else text
