"""What a published plan holds of each kind, with other rows named in words, as files name them."""

from typing import Any

from numbering.models import Network
from sectors.plan.content import Content

State = dict[str, Any]


def states(kind: str, content: Content) -> list[State]:
    rows = [row._asdict() for row in getattr(content, kind).values()]
    own = Network.own().mcc_mnc if kind == "cells" else ""
    for row in rows:
        if kind == "cells":
            row["network"] = row["network"] or own
        elif kind == "balises":
            track = content.tracks.get(row["track"])
            row["track"] = track.ref if track else None
        elif kind == "areas":
            row.update(area=row["number"], groups=row["group_ids"])
        for name in row.keys() & {"cells", "originating_cells"}:
            row[name] = sorted(content.cells[cell].label for cell in row[name])
    return rows
