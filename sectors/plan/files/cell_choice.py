"""Which rows of a cell file are wanted, and to which network each belongs."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from numbering.models import Network
from tabular import Refused, Table

_CODE = re.compile(r"([0-9]{3})[-–/ ]?([0-9]{1,3})")
_GSM = {"GSM", "GSM-R", "GSMR", "2G"}
_ONLY_GSM = "Only GSM cells can be imported: UMTS, LTE and NR identifiers do not fit a LAC and CI."


class Networks:
    """Networks by MCC-MNC, where "" is the stand-in for ours."""

    def __init__(self) -> None:
        rows = list(Network.objects.values_list("mcc_mnc", "name", "ours"))
        self.names = {"": "Our network"} | {code: name for code, name, _ in rows}
        self.ours = next((code for code, _, ours in rows if ours), "")
        self._codes = {name.lower(): code for code, name, _ in rows}

    def code(self, text: str) -> str:
        if text.lower() in self._codes:
            return self._codes[text.lower()]
        if not (match := _CODE.fullmatch(text)):
            raise ValueError(f"“{text[:40]}” is not a network. Write its MCC-MNC, such as 204-21.")
        spellings = [f"{match[1]}-{match[2].zfill(width)}" for width in (2, 3)]
        return next((code for code in spellings if code in self.names), spellings[0])

    def name(self, code: str) -> str:
        return self.names.get(code) or f"Network {code}"


def choose(table: Table, options: Mapping[str, Any], networks: Networks) -> None:
    """Keeps the wanted rows, and gives each its "network" and "mcc"."""
    radio, wanted = options["radio"].upper(), options["network"]
    try:
        only = networks.code(wanted) if wanted.lower() not in ("", "all") else None
    except ValueError as error:
        raise Refused(f"Option network: {error}") from None
    _identify(table, networks, only)
    counts = Counter((row.values["network"], row.values["radio"]) for row in table.rows)
    listing = "; ".join(
        f"{code or 'ours'} {kind}: {count:,}" for (code, kind), count in sorted(counts.items())[:60]
    )
    if radio and radio not in _GSM:
        raise Refused(f"{_ONLY_GSM} The file holds {listing}.")
    foreign = any(kind != "GSM" for _, kind in counts)
    # A column "network" is deliberate, as in our export. MCC and MNC are in any public dump.
    mixed = len(counts) > 1 and (foreign or "mcc" in table.present)
    if mixed and not (radio or wanted):
        raise Refused(
            f"The file mixes networks or radio types: {listing}. Choose with the options "
            f"“network” (MCC-MNC, or all) and “radio” (GSM). {_ONLY_GSM * foreign}".strip()
        )
    total = len(table.rows)
    table.rows = [
        row
        for row in table.rows
        if row.values["radio"] == "GSM" and only in (None, row.values["network"])
    ]
    if total and not table.rows:
        raise Refused(f"No row is a GSM cell of {only or 'any network'}. The file holds {listing}.")
    if len(table.rows) < total or len(counts) > 1:
        table.notes.append(f"Chose {len(table.rows):,} of {total:,} rows. The file has {listing}.")
    if foreign:
        table.notes.append(_ONLY_GSM)


def offered(table: Table, networks: Networks) -> list[tuple[str, str]]:
    """The file's networks with their GSM cells counted; if it names none, the stored ones."""
    _identify(table, networks, "")
    counts = Counter(row.values["network"] for row in table.rows if row.values["radio"] == "GSM")
    if not table.present & {"network", "mcc"}:
        return [(code, f"{name} ({code})") for code, name in networks.names.items() if code]
    found = [(code, f"{code} ({n:,} GSM)") for code, n in counts.most_common(100) if code]
    return [*found, ("all", "All networks")]


def _identify(table: Table, networks: Networks, only: str | None) -> None:
    stated = any(row.values["network"] or row.values["mcc"] for row in table.rows)
    default, kept = networks.ours if stated or only is None else only, []
    for row in table.rows:
        cells = row.values
        try:
            if cells["mcc"] is not None and cells["mnc"] is not None:
                code = networks.code(f"{cells['mcc']:03}-{cells['mnc']}")
            elif cells["network"]:
                code = networks.code(cells["network"])
            elif cells["mcc"] is not None or cells["mnc"] is not None:
                raise ValueError("Give both MCC and MNC.")
            else:
                code = default
        except ValueError as error:
            table.problems.append(table.problem(row.number, None, str(error)))
            continue
        radio = (cells["radio"] or "GSM").upper()
        cells.update(network=code, mcc=code[:3], radio="GSM" if radio in _GSM else radio)
        kept.append(row)
    table.rows = kept
