"""Why a BSC refuses (3GPP TS 48.049, 8.2.13)."""

from enum import IntEnum


class Cause(IntEnum):
    PARAMETER_NOT_RECOGNISED = 0x00
    PARAMETER_VALUE_INVALID = 0x01
    MESSAGE_REFERENCE_NOT_IDENTIFIED = 0x02
    CELL_IDENTITY_NOT_VALID = 0x03
    UNRECOGNISED_MESSAGE = 0x04
    MISSING_MANDATORY_ELEMENT = 0x05
    BSC_CAPACITY_EXCEEDED = 0x06
    CELL_MEMORY_EXCEEDED = 0x07
    BSC_MEMORY_EXCEEDED = 0x08
    CELL_BROADCAST_NOT_SUPPORTED = 0x09
    CELL_BROADCAST_NOT_OPERATIONAL = 0x0A
    INCOMPATIBLE_DRX_PARAMETER = 0x0B
    EXTENDED_CHANNEL_NOT_SUPPORTED = 0x0C
    MESSAGE_REFERENCE_ALREADY_USED = 0x0D
    UNSPECIFIED_ERROR = 0x0E
    LAI_OR_LAC_NOT_VALID = 0x0F


_WORDS = {
    # osmo-bsc gives this for a cell that it does not have.
    0x00: "The BSC does not know this cell, or another part of the request",
    0x01: "The BSC does not accept a value in the request",
    0x02: "The BSC does not have the page that was named",
    0x03: "The BSC does not know this cell",
    0x04: "The BSC does not know this kind of request",
    0x05: "The BSC found the request incomplete",
    0x06: "There is no room for the page on the broadcast channel",
    0x07: "The cell has no memory left for the page",
    0x08: "The BSC has no memory left for the page",
    0x09: "The cell has no broadcast channel",
    0x0A: "The cell's transmitter or broadcast channel is out of service",
    0x0B: "The page does not fit the cell's schedule for discontinuous reception",
    0x0C: "The cell has no extended broadcast channel",
    0x0D: "The cell already has a page with this serial number",
    0x0E: "The BSC refused and gave no reason",
    0x0F: "The BSC does not know this location area",
}


def in_words(cause: int) -> str:
    return _WORDS.get(cause, f"The BSC gave cause {cause}, which is not in the standard")
