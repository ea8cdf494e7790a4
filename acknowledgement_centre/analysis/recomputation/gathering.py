"""Proves the grounds of some calls, and judges the calls from those proofs, as a verifier will."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from django.db.models import Model, Q
from django.utils import timezone

from acknowledgement_centre.analysis.recomputation import derivation, findings
from acknowledgement_centre.analysis.recomputation.grounds import Grounds
from acknowledgement_centre.analysis.recomputation.judging import recompute
from acknowledgement_centre.analysis.recomputation.selection import Selection, select
from acknowledgement_centre.calls import call_ids
from acknowledgement_centre.calls.interpreter import audit, renumbering
from acknowledgement_centre.calls.models import Attempt, Call, Correction
from acknowledgement_centre.calls.reconstruction import Reconstruction
from acknowledgement_centre.evidence.bundle import layout, writing
from acknowledgement_centre.evidence.chain import keys
from acknowledgement_centre.evidence.records import proving
from acknowledgement_centre.evidence.records.snapshots import one_snapshot
from acknowledgement_centre.evidence.wire import proofs
from acknowledgement_centre.evidence.wire.seal import EvidenceError
from numbering.models import Backdating, Change, NationalCode, Network
from sectors.node.models import Registration
from sectors.plan.models import Plan, Publication

ATTEMPTS = 3  # records may arrive between reading a call and proving it

# The keys of further rows that a report quotes. They are verified, but not put into the proofs.
Quoted = Mapping[type[Model], Collection[int]]


@dataclass(frozen=True, slots=True)
class Gathered:
    grounds: Grounds
    message_ids: list[int]
    proofs: list[dict[str, Any]]
    calls: list[Reconstruction]  # judged from the proofs

    def files(self, report: str) -> dict[str, bytes]:
        """The grounds as a bundle holds them. `report` is the PDF's name in it."""
        grounds = replace(self.grounds, report=report).to_plain()
        lines = [json.dumps(proof, separators=(",", ":")) + "\n" for proof in self.proofs]
        files = {
            layout.GROUNDS: json.dumps(grounds, indent=1),
            layout.FINDINGS: json.dumps([findings.of(call) for call in self.calls], indent=1),
            layout.PROOFS: "".join(lines),
        }
        documents = [files[layout.GROUNDS], files[layout.FINDINGS], *lines]
        intricate = any(text.count(",") > layout.MAX_VALUES for text in documents)
        if intricate or max(map(len, files.values())) > layout.MAX_GROUNDS:
            raise EvidenceError("The grounds of these calls are too large for one bundle.")
        return {name: text.encode() for name, text in files.items()}


def gather(calls: Sequence[int], message_ids: Collection[int], quoted: Quoted) -> Gathered:
    """Raises EvidenceError if a record differs from its seal, or a call from its records.

    Call it outside a transaction, because it seals what is pending.
    """
    for _ in range(ATTEMPTS - 1):
        try:
            return _gather(calls, message_ids, quoted)
        except EvidenceError:
            continue
    return _gather(calls, message_ids, quoted)


def _gather(calls: Sequence[int], message_ids: Collection[int], quoted: Quoted) -> Gathered:
    now, shared = timezone.now(), Selection()
    with one_snapshot():
        audit.check_calls(calls)
        stored = Call.objects.select_related("initiator").in_bulk(calls)
        if gone := set(calls) - set(stored):
            raise EvidenceError(f"Call {min(gone)} has just been merged into another. Try again.")
        chosen = [select(stored[key], now) for key in calls]
        selections, live = [pair[0] for pair in chosen], [pair[1] for pair in chosen]
        anchors = {*calls, *message_ids, *(key for each in selections for key in each.anchors)}
        ids = sorted({*message_ids, *_whole_episodes(anchors)})
        _note_planning(shared, live)
        corrections = list(Correction.objects.filter(message__in=ids).values())
    messages = writing.verified_messages(ids)
    shared.rows[Correction] = {row["id"] for row in corrections}
    shared.keys[Correction] = set(map(str, ids))
    shared.keys |= {model: set(map(str, values)) for model, values in quoted.items()}
    _note_renumbering(shared, messages, corrections, now)

    rows = _by_table(pair for each in (shared, *selections) for pair in each.rows.items())
    looked_up = _by_table(pair for each in (shared, *selections) for pair in each.keys.items())
    proved = [proving.prove(rows, keys=looked_up)]
    proved += [proving.prove({}, each.question) for each in selections]
    subjects = [sorted(each.subjects or ()) for each in selections]
    grounds = Grounds.today(now, dict(zip(calls, subjects, strict=True)))
    found = recompute(grounds, messages, [proofs.check(proof, keys.trusted()) for proof in proved])
    if difference := findings.difference(*(list(map(_verdicts, each)) for each in (live, found))):
        raise EvidenceError(
            f"The database disagrees with the sealed records. {difference} Run verify_evidence. If "
            "a setting or the software has changed since the call, run rebuild."
        )
    # A report also reads what people wrote about a call, for which it needs the stored one.
    found = [replace(each, call=stored[each.call.id]) for each in found]
    return Gathered(grounds, ids, proved, found)


def _verdicts(found: Reconstruction) -> findings.Findings:
    """Without the reasons, whose figures may move with each new position of a recent call."""
    stated = findings.of(found)
    return stated | {"radios": [radio | {"reason": ""} for radio in stated["radios"]]}


def _whole_episodes(anchors: Collection[int]) -> set[int]:
    """The messages of every call that the interpreter works out together with one of these."""
    holding = Attempt.objects.filter(message__in=anchors).values_list("confirmation__call")
    keys = {*call_ids.calls_of(anchors).values(), *(key for (key,) in holding)}
    episodes = Q(id__in=keys)
    for gc_ref, end in set(Call.objects.filter(id__in=keys).values_list("gc_ref", "episode_to")):
        episodes |= Q(gc_ref=gc_ref, episode_to=end)
    return set(
        call_ids.anchors_of(list(Call.objects.filter(episodes).values_list("id", flat=True)))
    )


def _note_planning(selection: Selection, calls: Sequence[Reconstruction]) -> None:
    for model in (Network, NationalCode, Backdating, Publication):
        selection.rows[model] = set(model.objects.values_list("pk", flat=True))
        selection.keys[model] = set()  # a table without a key is compared as a whole
    selection.rows[Plan] = {found.plan.pk for found in calls if found.plan}
    numbers = {found.call.gc_ref[:-3].zfill(5) for found in calls}
    ours = Network.objects.filter(ours=True).values("id")
    wanted = Q(kind="area", key__in=numbers) | Q(kind="network", object_id__in=ours)
    changes = dict(Change.objects.filter(wanted).values_list("id", "key"))
    selection.rows[Change], selection.keys[Change] = set(changes), {*numbers, *changes.values()}


def _note_renumbering(
    selection: Selection,
    messages: Sequence[derivation.Row],
    corrections: Sequence[derivation.Row],
    now: datetime,
) -> None:
    """The interpreter itself consults the register about a radio with several numbers."""

    def holders(asked: Sequence[tuple[int, str, float, float]]) -> list[tuple[int, str, str]]:
        found = list(renumbering.stored_holders(asked))
        for _, msisdn, number in found:
            rows = Registration.objects.filter(msisdn=msisdn, number=number)
            spans = rows.values_list("id", "since", "until")
            selection.keys[Registration].add(msisdn)
            selection.rows[Registration].update(
                key
                for key, since, until in spans
                for *_, first, last in asked
                if since.timestamp() <= last and (until is None or until.timestamp() >= first)
            )
        return found

    derivation.derive(messages, corrections, holders, now)


def _by_table(pairs: Iterable[tuple[type[Model], set[Any]]]) -> dict[str, set[Any]]:
    merged: dict[str, set[Any]] = defaultdict(set)
    for model, values in pairs:
        merged[model._meta.db_table] |= values
    return merged
