"""Has the newest seal of each chain stamped, on a thread of its own so that no task waits."""

import logging
import threading

from django.db import connection
from django.db.models.functions import Coalesce, Now

from ac_core.periodic import until_the_next_run
from acknowledgement_centre.evidence.models import Stamping, TimeStamp
from acknowledgement_centre.evidence.timestamps import authority, chains
from acknowledgement_centre.evidence.wire.seal import EvidenceError

log = logging.getLogger(__name__)

_CATCHING_UP = 10  # further tokens for a chain in one round, to spare the authority
_STAMPS_PER_ROUND = 1000

_running = threading.Lock()


def start() -> threading.Thread | None:
    """Starts a round, unless this process is still in the last one."""
    if not _running.acquire(blocking=False):
        return None
    thread = threading.Thread(target=_run, name="timestamps", daemon=True)
    try:
        thread.start()
    except RuntimeError:
        _running.release()
        raise
    return thread


def stamp_chains() -> None:
    """One round. It holds no lock and no transaction while it waits for the authority."""
    for chain in chains.SEALS:
        state, _ = Stamping.objects.get_or_create(chain=chain)
        row = Stamping.objects.filter(chain=chain)
        try:
            _stamp_newest(chain)
            _bridge_gaps(state)
        except EvidenceError as error:
            row.update(fault=str(error), failing_since=Coalesce("failing_since", Now()))
            if str(error) != state.fault:
                log.warning("The seals of the %s are not being time-stamped. %s", chain, error)
        else:
            row.update(fault="", failing_since=None)
        row.update(bridged_through=state.bridged_through)


def _stamp_newest(chain: str) -> None:
    newest = chains.statements(chain).order_by("-number").first()
    if newest and not TimeStamp.objects.filter(chain=chain, seal=newest[0]).exists():
        _stamp(chain, *newest)


def _bridge_gaps(state: Stamping) -> None:
    """Stamps seals within a long gap, as an outage leaves, so that a bundle needs few links."""
    stamps = TimeStamp.objects.filter(chain=state.chain, seal__gt=state.bridged_through)
    left = _CATCHING_UP
    for stamped in stamps.order_by("seal").values_list("seal", flat=True)[:_STAMPS_PER_ROUND]:
        while (number := state.bridged_through + chains.LONGEST_GAP) < stamped:
            if not left:
                return
            if seal := chains.statements(state.chain).filter(number=number).first():
                _stamp(state.chain, *seal)
            state.bridged_through, left = number, left - 1
        state.bridged_through = stamped


def _stamp(chain: str, number: int, statement: str) -> None:
    stamp = TimeStamp(chain=chain, seal=number, token=authority.token_for(statement))
    TimeStamp.objects.bulk_create([stamp], ignore_conflicts=True)  # another node may be first


def _run() -> None:
    try:
        with until_the_next_run(log, "Time stamps are held up"):
            stamp_chains()
    except Exception:
        log.exception("Seals could not be time-stamped.")
    finally:
        _running.release()
        connection.close()
