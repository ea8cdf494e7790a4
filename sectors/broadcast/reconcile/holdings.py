"""One BSC's Holding rows, in memory for a turn."""

from collections.abc import Callable
from operator import itemgetter

from ac_core.db import json_rows
from sectors.broadcast.models import Holding, Notice
from sectors.broadcast.reconcile import transitions
from sectors.broadcast.reconcile.cell_state import CellState, Page
from sectors.broadcast.reconcile.records import Entry
from sectors.broadcast.reconcile.rounds import Place
from sectors.broadcast.wanted_pages import Wanted
from sectors.broadcast.wire.cbsp import CellId
from sectors.plan.models import Cell


class Holdings:
    def __init__(self, key: int, places: dict[Place, int]) -> None:
        """`places` gives the ids of the cells that the BSC has now."""
        self.key, self._places = key, places
        self._stored = {
            (row["lac"], row["ci"]): (row["cell_id"], CellState.from_json(row["knowledge"]))
            for row in json_rows.load(Holding, "controller_id", [key])
        }
        self._ids = {place: cell_id for place, (cell_id, _) in self._stored.items()} | places
        self.known = dict.fromkeys(places, CellState())
        self.known |= {place: known for place, (_, known) in self._stored.items()}

    def change_all(self, change: Callable[[CellState], CellState]) -> None:
        self.known = {place: change(known) for place, known in self.known.items()}

    def take_notices(self, keep: bool) -> None:
        """Applies the BSC's notices.

        While a round is open they are kept, and applied again after its answers, which may be
        older.
        """
        notices = sorted(json_rows.load(Notice, "controller_id", [self.key]), key=itemgetter("id"))
        for notice in notices:
            for lac, ci, cause in notice["cells"]:
                for place in self._named(lac, ci):
                    known = self.known[place]
                    if notice["kind"] == Notice.Kind.FAILURE:
                        self.known[place] = transitions.out_of_service(known, cause)
                    elif notice["kind"] == Notice.Kind.RETRY:
                        self.known[place] = transitions.retried(known)
                    else:
                        self.known[place] = transitions.connected(known)
        if notices and not keep:
            json_rows.delete(Notice, [notice["id"] for notice in notices])

    def aim(self, pages: dict[int, Wanted]) -> None:
        for place, known in self.known.items():
            wanted = pages.get(self._places.get(place, 0))
            page = Page(wanted.digits, wanted.period) if wanted else None
            self.known[place] = transitions.aimed(known, page)

    def entries(self, pages: dict[int, Wanted]) -> list[Entry]:
        return [
            Entry(pk, lac, ci, pages.get(pk), self.known[lac, ci], (lac, ci) not in self._stored)
            for (lac, ci), pk in self._places.items()
        ]

    def departed(self) -> list[Entry]:
        """Returns the cells that were deleted.

        A cell that only moved is recorded in its new place.
        """
        left: dict[Place, int] = {
            place: pk for place, pk in self._ids.items() if place not in self._places
        }
        if not left:
            return []
        moved = set(Cell.objects.filter(pk__in=left.values()).values_list("pk", flat=True))
        return [
            Entry(pk, lac, ci, None, self.known[lac, ci])
            for (lac, ci), pk in left.items()
            if pk not in moved
        ]

    def save(self, tidy: bool) -> None:
        """With `tidy`, a former cell is forgotten once it is known to have no page of ours."""
        rows = []
        for (lac, ci), known in self.known.items():
            key = {"controller_id": self.key, "lac": lac, "ci": ci}
            if tidy and (lac, ci) not in self._places and not (known.held or known.doubted):
                Holding.objects.filter(**key).delete()
            elif self._stored.get((lac, ci)) != (self._ids[lac, ci], known):
                rows.append(key | {"cell_id": self._ids[lac, ci], "knowledge": known.to_json()})
        json_rows.store(Holding, rows, key=["controller_id", "lac", "ci"])

    def _named(self, lac: int | None, ci: int | None) -> list[Place]:
        if lac is not None and ci is not None:
            return [(lac, ci)] if (lac, ci) in self.known else []
        named = CellId(lac, ci)
        return [place for place in self.known if named.covers(*place)]
