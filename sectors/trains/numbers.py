"""One spelling for a train's number, whoever wrote it."""

LONGEST = 40  # characters; feeds also name trains like 1A23 or 40137/40136


def train_number(text: str) -> str:
    """Returns the number as it is stored and compared.

    Zeros that pad a number to five digits are dropped (EIRENE SRS table 9-2). Leading zeros of a
    longer number are significant, and stay.
    """
    text = text.strip().upper()
    return str(int(text)) if text.isascii() and text.isdigit() and len(text) <= 5 else text
