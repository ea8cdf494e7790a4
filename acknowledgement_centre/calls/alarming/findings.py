"""Boils reconstructions down to what lists, statistics and the alarm rules need."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import datetime

from acknowledgement_centre.calls.alarming.announcements import tests_among
from acknowledgement_centre.calls.alarming.rules import Facts, Witness
from acknowledgement_centre.calls.models import Assessment, Call, Confirmation
from acknowledgement_centre.calls.reconstruction import Reconstruction, Train, Verdict, reconstruct
from acknowledgement_centre.calls.wording import NamedCall, name_calls
from numbering import wire


@dataclass(frozen=True, slots=True)
class Finding:
    named: NamedCall
    assessment: Assessment
    facts: Facts


def examine(call_ids: Collection[int], now: datetime) -> list[Finding]:
    """Of those that still exist."""
    calls = list(Call.objects.filter(id__in=call_ids).select_related("initiator"))
    names = name_calls(calls)
    tests = tests_among(names)
    priorities = dict(Confirmation.objects.filter(call__in=call_ids).values_list("id", "pl_call"))
    return [
        Finding(named, _brief(found, named.call.id in tests, now), _facts(found, named, priorities))
        for named, found in zip(names, reconstruct(calls, now), strict=True)
    ]


def _brief(found: Reconstruction, test: bool, now: datetime) -> Assessment:
    return Assessment(
        call_id=found.call.id,
        at=now,
        test=test,
        expected=len(found.expected) if found.expected_known else None,
        confirmed=len(found.confirmed),
        missing=_listed(found.missing),
        near_edge=_listed(train for train in found.trains if train.near_edge),
        spared=sum(train.verdict is Verdict.RIGHTLY_STAYED_OUT for train in found.trains),
    )


def _listed(trains: Iterable[Train]) -> list[dict[str, str]]:
    return [{"msisdn": t.msisdn, "name": _name(t) or f"MSISDN {t.msisdn}"} for t in trains]


def _facts(found: Reconstruction, named: NamedCall, priorities: dict[int, int]) -> Facts:
    call = found.call
    witnesses = tuple(
        Witness(
            confirmation=min(train.confirmation_ids),
            msisdn=train.msisdn,
            name=_name(train),
            received_at=max(account.received_at for account in train.facts.accounts),
            initiator=train.initiator,
            train=_on_a_train(train.number, named),
            left_early=train.verdict is Verdict.LEFT_EARLY,
            lost={"radio": "its radio link", "power": "power to its radio"}.get(train.left_by, ""),
            outside=train.outside,
            pl_call=min(priorities[key] for key in train.confirmation_ids),
        )
        for train in found.trains
        if train.confirmed
    )
    # Counted from `listed_at`, a gateway whose clock runs ahead cannot put off an alarm.
    ended_at = call.ended_at - (call.started_at - call.listed_at)
    missing = tuple((train.msisdn, _name(train)) for train in found.missing)
    return Facts(
        call.id,
        named.emergency,
        call.running,
        ended_at,
        witnesses,
        missing,
        needs_level_0=named.railway_emergency,
    )


def _name(train: Train) -> str:
    return train.name if train.number else ""


def _on_a_train(number: str, named: NamedCall) -> bool:
    """A controller who heard the call has stopped no train. An unknown radio may be one."""
    try:
        holder = wire.parse(number, international=True)
    except wire.InvalidNumber:
        return True
    if isinstance(holder, wire.Team):
        return named.category == "shunting"
    return not isinstance(holder, wire.Controller)
