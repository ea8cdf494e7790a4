"""What a reconstruction found, as plain JSON that two judgements of a call can be compared by."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from itertools import zip_longest
from typing import Any

from acknowledgement_centre.calls.reconstruction import Moment, Reconstruction, Train

# Raise this whenever the same records would give other findings. A test of the rules insists.
RULES = 1

Findings = dict[str, Any]


def of(found: Reconstruction) -> Findings:
    numbers = {id(radio): number for number, radio in enumerate(found.trains, 1)}
    return {
        "call": found.call.id,
        "gc_ref": found.call.gc_ref,
        "start": _moment(found.window.start),
        "end": _moment(found.window.end),
        "running": found.window.running,
        "plan": found.plan.pk if found.plan else None,
        "cells": sorted(found.scene.labels),
        "summary": found.summary,
        "unknown_why": found.unknown_why,
        "wrong_sector": found.wrong_sector,
        "trains": [
            {"name": each.name, "standing": each.standing.value, "lead": numbers[id(each.lead)]}
            for each in found.consists
        ],
        "radios": [_radio(train) for train in found.trains],
    }


def difference(stated: Sequence[Findings], recomputed: Sequence[Findings]) -> str:
    """The first difference in words, or an empty text if there is none."""
    for theirs, ours in zip_longest(stated, recomputed):
        for path, said, found in _differences(theirs, ours, []):
            where = ", ".join([f"call {(ours or theirs)['call']}", *path])
            return (
                f"In {where}, {said!r:.300} is stated, but the sealed records give {found!r:.300}."
            )
    return ""


def _differences(theirs: Any, ours: Any, path: list[str]) -> Iterator[tuple[list[str], Any, Any]]:
    if theirs == ours:
        return
    if isinstance(theirs, dict) and isinstance(ours, dict) and theirs.keys() == ours.keys():
        for key in ours:
            yield from _differences(theirs[key], ours[key], [*path, key])
    elif isinstance(theirs, list) and isinstance(ours, list):
        for number, (said, found) in enumerate(zip_longest(theirs, ours), 1):
            name = found.get("name", number) if isinstance(found, dict) else number
            yield from _differences(said, found, [*path[:-1], f"{path[-1]} ({name})"])
    yield path, theirs, ours


def _radio(train: Train) -> Findings:
    return {
        "name": train.name,
        "msisdn": train.msisdn,
        "number": train.number,
        "train_number": train.train_number,
        "presence": train.presence.value,
        "verdict": train.verdict.value,
        "reason": train.reason,
        "joined_at": _moment(train.joined_at),
        "left_at": _moment(train.left_at),
        "declined_at": _moment(train.declined_at),
        "confirmations": [
            {
                "id": account.id,
                "role": account.role,
                "heard": account.heard,
                "t_dur": account.t_dur,
                "cause": account.cause,
                "received_at": _time(account.received_at),
            }
            for account in train.facts.accounts
        ],
    }


def _moment(moment: Moment | None) -> Findings | None:
    if moment is None:
        return None
    bounds = {"earliest": _time(moment.earliest), "latest": _time(moment.latest)}
    return {"at": _time(moment.at), **bounds, "reported": moment.reported}


def _time(at: datetime | None) -> str | None:
    return at.astimezone(UTC).isoformat(timespec="microseconds") if at else None
