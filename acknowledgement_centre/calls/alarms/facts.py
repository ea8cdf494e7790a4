"""Summarises reconstructions for lists, statistics and the alarm rules."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings

from acknowledgement_centre.calls.alarms import train_entries
from acknowledgement_centre.calls.alarms.announced_tests import tests_among
from acknowledgement_centre.calls.alarms.rules import EMERGENCY_PRIORITY, Facts, Unwarned, Witness
from acknowledgement_centre.calls.alarms.unanswered import Unanswered, unanswered
from acknowledgement_centre.calls.dispatcher_legs import legs_of
from acknowledgement_centre.calls.models import Assessment, Call, Confirmation, Doubt
from acknowledgement_centre.calls.reconstruction import (
    Consist,
    Reconstruction,
    Standing,
    Train,
    Verdict,
    reconstruct,
)
from acknowledgement_centre.calls.wording import NamedCall, name_calls

_LOSSES = {"radio": "its radio link", "power": "power to its radio"}
# With these a time is wrong, but the confirmation still shows that there was such a call.
_HARMLESS = {Doubt.ARRIVAL_IN_FUTURE, Doubt.T_DUR_SATURATED}


@dataclass(frozen=True, slots=True)
class Finding:
    named: NamedCall
    assessment: Assessment
    facts: Facts


def examine(call_ids: Collection[int], now: datetime) -> list[Finding]:
    """Reconstructs and summarises those of the calls that still exist."""
    calls = list(Call.objects.filter(id__in=call_ids).select_related("initiator"))
    names = name_calls(calls)
    tests = tests_among(names)
    priorities = dict(Confirmation.objects.filter(call__in=call_ids).values_list("id", "pl_call"))
    return [
        Finding(
            named,
            assessment_of(found, named.call.id in tests, now),
            facts_of(found, named, priorities),
        )
        for named, found in zip(names, reconstruct(calls, now), strict=True)
    ]


def assessment_of(found: Reconstruction, test: bool, now: datetime) -> Assessment:
    def listed(consists: Iterable[Consist]) -> list[dict[str, Any]]:
        return [train_entries.entry(consist, found.call.running) for consist in consists]

    return Assessment(
        call_id=found.call.id,
        at=now,
        test=test,
        expected=len(found.expected) if found.expected_known else None,
        confirmed=len(found.confirmed),
        summary=found.summary,
        warned=found.tally.warned,
        spared=found.tally.spared,
        missing=listed(_standing(found, Standing.NO_CONFIRMATION)),
        stayed_out=listed(_standing(found, Standing.STAYED_OUT)),
        in_doubt=listed(_standing(found, Standing.CANNOT_TELL)),
        near_edge=listed(consist for consist in found.consists if consist.lead.near_edge),
        nearby=listed(found.nearby),
        unknown_why=found.unknown_why,
        wrong_sector=found.wrong_sector,
        assumption=found.assumption,
    )


def _standing(found: Reconstruction, standing: Standing) -> list[Consist]:
    return [consist for consist in found.consists if consist.standing is standing]


def facts_of(found: Reconstruction, named: NamedCall, priorities: Mapping[int, int]) -> Facts:
    call = found.call
    consists = {id(radio): consist for consist in found.consists for radio in consist.radios}

    def witness(radio: Train) -> Witness:
        consist = consists.get(id(radio))
        reached = consist is not None and _reached(
            consist, bool(call.initiator_id or not call.start_reported)
        )
        return _witness(radio, consist, priorities, reached)

    return Facts(
        call.id,
        named.emergency,
        call.running,
        # Counted from `listed_at`, a gateway whose clock runs ahead cannot put off an alarm.
        ended_at=call.ended_at - (call.started_at - call.listed_at),
        witnesses=tuple(witness(radio) for radio in found.trains if radio.confirmed),
        missing=tuple(map(_unwarned, _standing(found, Standing.NO_CONFIRMATION))),
        stayed_out=tuple(
            (_unwarned(consist), witness(consist.lead))
            for consist in _standing(found, Standing.STAYED_OUT)
        ),
        wrong_sector=found.wrong_sector,
        needs_level_0=named.railway_emergency,
        unfounded=_unfounded(found),
        unanswered=_unanswered(found.call, named),
    )


def _unanswered(call: Call, named: NamedCall) -> Unanswered | None:
    if not (named.emergency or call.pl_call == EMERGENCY_PRIORITY):
        return None
    patience = timedelta(seconds=settings.AC_HEP_ANSWER_WITHIN)
    return unanswered(legs_of(call), call.started_at, patience, call.started_at - call.listed_at)


def _witness(
    radio: Train, consist: Consist | None, priorities: Mapping[int, int], reached: bool
) -> Witness:
    """Describes a radio that confirmed.

    A controller or a track worker is on no train, so their hearing the call does not show that a
    train was warned.
    """
    return Witness(
        confirmation=min(radio.confirmation_ids),
        msisdn=radio.msisdn,
        name=radio.name if radio.number else "",
        received_at=max(account.received_at for account in radio.facts.accounts),
        initiator=radio.initiator,
        train=consist is not None,
        left_early=radio.verdict is Verdict.LEFT_EARLY,
        lost=_LOSSES.get(radio.left_by, ""),
        outside=radio.outside,
        pl_call=min(priorities[key] for key in radio.confirmation_ids),
        with_caller=consist is not None and consist.initiator,
        reached=reached,
    )


def _reached(consist: Consist, selective: bool) -> bool:
    """A refusal counts only if it is readable, and a radio may have called one sector alone."""
    decided = any(account.erec_join is False for account in consist.lead.facts.accounts)
    alarmed = consist.standing is Standing.STAYED_OUT
    return (decided and (selective or alarmed)) or consist.standing is Standing.WARNED


def _unwarned(consist: Consist) -> Unwarned:
    lead = consist.lead
    return Unwarned(
        lead.msisdn,
        consist.name if lead.number or consist.train_number else "",
        lead.key,
        tuple(radio.msisdn for radio in consist.radios if radio.msisdn),
        lead.reason,
        lead.ring,
    )


def _unfounded(found: Reconstruction) -> bool:
    call = found.call
    if call.times_trusted or call.start_reported or call.end_reported:
        return False
    accounts = (account for radio in found.trains for account in radio.facts.accounts)
    return all(set(account.doubts) - _HARMLESS for account in accounts)
