"""The SIP INVITEs that can be found in a capture without tshark."""

from collections import Counter
from dataclasses import dataclass

from acknowledgement_centre.analysis.imports.wire.ledger import Ledger
from acknowledgement_centre.analysis.imports.wire.messages import messages
from acknowledgement_centre.analysis.imports.wire.packets import packets
from acknowledgement_centre.analysis.imports.wire.pcap import Loss, frames


@dataclass(frozen=True, slots=True)
class Invite:
    packet: int  # the one that completed it
    at: int  # microseconds since 1970
    host: str
    port: int
    reliable: bool
    data: bytes


def invites(capture: bytes) -> tuple[list[Invite], Counter[Loss]]:
    """Returns the INVITEs in order of time, and what could not be read. Raises `Damaged`."""
    losses: Counter[Loss] = Counter()
    found = [
        Invite(message.packet, message.at, *message.source, message.reliable, message.data)
        for message in messages(packets(frames(capture, losses), losses), losses, Ledger())
        if message.data.lstrip(b"\r\n").startswith(b"INVITE")
    ]
    return sorted(found, key=lambda invite: (invite.at, invite.packet)), +losses
