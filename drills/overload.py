"""Three times what the database can store.

A trigger slows the drill's database, so that it is the limit and the listener's processor is not.
"""

import time
from collections import Counter
from contextlib import closing

import psutil

from drills.outcome import Failed
from drills.radios import Radios
from drills.site import Site
from harness.switch import ACK, NACK_1, Trunk, report

_SUSTAINABLE = 200  # messages a second, at most
_SECONDS = 15
_PADDING = 30_000  # bytes in each INVITE, so that a queue without a limit would show
_MOST_GROWTH = 128 * 2**20  # under half of what is offered
_SLOW_DOWN = f"""
    CREATE FUNCTION drill_slowly() RETURNS trigger LANGUAGE plpgsql
    AS 'BEGIN PERFORM pg_sleep({1 / _SUSTAINABLE}); RETURN NEW; END';
    CREATE TRIGGER drill_slowly BEFORE INSERT ON confirmations_message
    FOR EACH ROW EXECUTE FUNCTION drill_slowly()"""


def overload(site: Site, radios: Radios) -> str:
    site.centre.sql(_SLOW_DOWN)
    try:
        verdicts, growth, seconds = _flood(site)
    finally:
        site.centre.sql("DROP FUNCTION drill_slowly CASCADE")
    summary = (
        f"{3 * _SUSTAINABLE * _SECONDS} offered in {seconds:.0f} s: {verdicts[ACK]} ACK, "
        f"{verdicts[NACK_1]} NACK-1; the listener grew by {growth / 2**20:.0f} MiB"
    )
    if not (verdicts[ACK] and verdicts[NACK_1]) or growth > _MOST_GROWTH:
        raise Failed(summary)
    return summary


def _flood(site: Site) -> tuple[Counter[str], int, float]:
    """These radios try once, so that the rate stays what it is said to be."""
    listener = psutil.Process(site.centre.running_pid("sip"))
    before = peak = listener.memory_info().rss
    verdicts: dict[str, str] = {}
    with closing(Trunk(site.centre.sip_address)) as trunk:
        began = time.monotonic()
        for number in range(3 * _SUSTAINABLE * _SECONDS):
            time.sleep(max(0, began + number / (3 * _SUSTAINABLE) - time.monotonic()))
            msisdn = site.ledger.new_radio()
            trunk.invite(f"{msisdn}.1", report(msisdn, time.monotonic() - 1), _PADDING)
            verdicts.update(iter(lambda: trunk.answer(0), None))
            peak = max(peak, listener.memory_info().rss)
        seconds = time.monotonic() - began  # more than planned, if the machine is busy
        verdicts.update(iter(lambda: trunk.answer(7), None))  # a verdict takes up to 6 s
    acknowledged = (call for call, verdict in verdicts.items() if verdict == ACK)
    site.ledger.acknowledged.update(call.partition(".")[0] for call in acknowledged)
    return Counter(verdicts.values()), peak - before, seconds
