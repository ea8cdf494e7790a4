"""Writes proofs of records and positions, which `evidence.wire.proofs.check` reads."""

from collections.abc import Collection, Mapping
from typing import Any

from acknowledgement_centre.evidence.wire.questions import Question


def prove(
    rows: Mapping[str, Collection[int]],
    question: Question | None = None,
    keys: Mapping[str, Collection[str]] | None = None,
) -> dict[str, Any]:
    """Seals what is pending, and returns one proof as plain JSON. Call it outside a transaction.

    `rows` are primary keys by table, such as `{"node_registration": [7]}`; the tables are those of
    `records.registry`. The proof holds each row's text, so it needs no copy beside it.

    `question` asks for all positions of some subjects, each in its own span of time, and for all
    visits to some places. A visit names a slot, a place and a subject, and no position: to get
    the positions of a place, ask for its visitors as subjects too. The place "P" and a `cell_id`
    has the subjects with a position assigned to that cell.

    `keys` are values of a table's key column (see the registry), such as a radio's MSISDN or an
    area's number. Their rows are compared with the journal, so that a removed one is noticed, but
    they are not put into the proof, and their completeness is not proven offline.

    Raises EvidenceError if a row or position differs from its seal, or cannot be sealed now.
    """
    raise NotImplementedError
