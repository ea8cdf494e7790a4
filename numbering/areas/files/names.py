"""Finds the networks and MSCs that a file names, and notes those that are new."""

import re
from collections.abc import Collection
from dataclasses import replace

from numbering import history
from numbering.areas.spec import AreaSpec, Directory
from numbering.models import Msc, Network

_MCC_MNC = re.compile(r"([0-9]{3})\s*[-‐‑–/._ ]?\s*([0-9]{2,3})")
_LONGEST_NAME = 80


class Names:
    """Until `create` has stored them, new networks and MSCs have negative ids."""

    def __init__(self) -> None:
        self.directory = Directory.load()
        networks, mscs = self.directory.networks, self.directory.mscs
        if not any(network.ours for network in networks.values()):
            networks[-1] = Network(name="Our network", ours=True)
        self.own = next(pk for pk, network in networks.items() if network.ours)
        self._by_code = {network.mcc_mnc: pk for pk, network in networks.items()}
        self._by_name = {network.name.lower(): pk for pk, network in networks.items()}
        self._mscs = {(msc.network_id, msc.name.lower()): pk for pk, msc in mscs.items()}

    def network(self, text: str, name: str = "") -> int:
        """Finds a network by MCC-MNC or name.

        A new one needs a `name`, so that a typo creates none.
        """
        if (known := self._by_code.get(text) or self._by_name.get(text.lower())) is not None:
            return known
        match = _MCC_MNC.fullmatch(text)
        if not match:
            raise ValueError(
                f"No network is called “{text}”. Give its MCC-MNC, such as 204-21, "
                "or add it under Networks."
            )
        code = f"{match[1]}-{match[2]}"
        if code not in self._by_code:
            if not name:
                raise ValueError(
                    f"No network has the MCC-MNC {code}. Add it under Networks, "
                    "or name it in a column “network name”."
                )
            if name.lower() in self._by_name:
                raise ValueError(f"{name} is the name of a network whose MCC-MNC is not {code}.")
            pk = -len(self.directory.networks) - 1
            self.directory.networks[pk] = Network(name=_fitting(name), mcc_mnc=code)
            self._by_code[code] = self._by_name[name.lower()] = pk
        return self._by_code[code]

    def msc(self, network: int, name: str) -> int:
        key = (network, name.lower())
        if key not in self._mscs:
            pk = -len(self.directory.mscs) - 1
            self.directory.mscs[pk] = Msc(network_id=network, name=_fitting(name))
            self._mscs[key] = pk
        return self._mscs[key]

    def having_msc(self, name: str, networks: Collection[int]) -> list[int]:
        return [network for network in networks if (network, name.lower()) in self._mscs]

    def novelties(self) -> list[str]:
        networks, mscs = self.directory.networks, self.directory.mscs
        return [
            *(
                f"New network: {new} {new.mcc_mnc}".strip()
                for pk, new in networks.items()
                if pk < 0
            ),
            *(
                f"New MSC: {new}, in {networks[new.network_id]}"
                for pk, new in mscs.items()
                if pk < 0
            ),
        ]

    def create(self, areas: list[AreaSpec], actor: str) -> list[AreaSpec]:
        """Stores the new networks and MSCs, and gives the areas their real ids."""
        if not self.novelties():
            return areas
        networks, mscs = self.directory.networks, self.directory.mscs
        for network in networks.values():
            _store(network, actor)
        for msc in mscs.values():
            msc.network = networks[msc.network_id]
            _store(msc, actor)
        return [
            replace(
                area,
                anchor=area.anchor and mscs[area.anchor].pk,
                sides=tuple(
                    replace(
                        side,
                        network=networks[side.network].pk,
                        relays=tuple(mscs[relay].pk for relay in side.relays),
                    )
                    for side in area.sides
                ),
            )
            for area in areas
        ]


def _store(row: Network | Msc, actor: str) -> None:
    if row.pk is None:
        with history.changing(row, actor):
            row.save()


def _fitting(name: str) -> str:
    if len(name) > _LONGEST_NAME:
        raise ValueError(f"“{name[:30]}…” is longer than {_LONGEST_NAME} characters.")
    return name
