"""The sentences with which a call's page and its report both begin."""

from collections.abc import Iterable, Sequence

from acknowledgement_centre.calls.models import Alarm
from acknowledgement_centre.calls.reconstruction import Reconstruction
from acknowledgement_centre.calls.views.train_list import Line
from acknowledgement_centre.calls.wording import NamedCall


def remarks(found: Reconstruction, lines: Sequence[Line], alarms: Iterable[Alarm]) -> str:
    """What a reader must know to understand the tally."""
    call, said = found.call, [found.unknown_why]
    if call.running and found.nearby:
        said.append(
            "Nearest first. Distances are from the caller, or from the area if the caller is not "
            "located."
        )
    elif not (call.running or call.confirmation_count):
        said.append("No radio has confirmed this call.")
    aboard = sum(radio.confirmed for consist in found.consists for radio in consist.radios)
    if others := sum(radio.confirmed for radio in found.trains) - aboard:
        radios = "radio that is" if others == 1 else "radios that are"
        said.append(f"{others:,} {radios} on no train confirmed.")
    alarmed = found.wrong_sector or any(not alarm.cleared_at for alarm in alarms)
    settled = found.expected_known and found.tally.complete and not (call.running or alarmed)
    if found.missing and not call.running:
        said.append("A train with no confirmation may still have been reached.")
    elif settled and lines and all(line.quiet for line in lines):
        said.append("Nothing needs attention.")
    return " ".join(filter(None, said))


def warnings(found: Reconstruction, named: NamedCall) -> list[str]:
    """Says so if the call went to the wrong sector or to the wrong group."""
    return [text for text in (found.wrong_sector, _wrong_group(found, named)) if text]


def _wrong_group(found: Reconstruction, named: NamedCall) -> str:
    """Trains were in the area of a call that trains do not hear, and no shunter answered it."""
    if named.category == "shunting" and any(t.confirmed and not t.initiator for t in found.trains):
        return ""
    count = sum(t.leads and t.other_kind and not t.shunter for t in found.trains)
    if not count:
        return ""
    return (
        f"{count:,} {'train was' if count == 1 else 'trains were'} in the area, but this was not a "
        "train emergency call. Trains listen to group 299."
    )
