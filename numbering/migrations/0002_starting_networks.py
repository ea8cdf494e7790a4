"""Starting data, which planners may edit. docs/areas.md says which values are unverified."""

from typing import Any

from django.db import migrations

NETWORKS = [
    ("AT", "Austria", "232-91", "043"),
    ("BE", "Belgium", "206-02", "032"),
    ("CH", "Switzerland", "228-06", "041"),
    ("CZ", "Czechia", "230-98", "420"),
    ("DE", "Germany", "262-10", "049"),
    ("DK", "Denmark", "238-23", "045"),
    ("ES", "Spain", "214-51", "034"),
    ("FR", "France", "208-14", "033"),
    ("IT", "Italy", "222-30", "039"),
    ("LU", "Luxembourg", "270-71", "352"),
    ("NL", "Netherlands", "204-21", "031"),
    ("NO", "Norway", "242-20", "047"),
    ("PL", "Poland", "260-35", "048"),
    ("SE", "Sweden", "240-21", "046"),
    ("UK", "United Kingdom", "234-12", "044"),
]
# Land borders, the Øresund link and the Channel Tunnel.
BORDERS = (
    "AT-CH AT-CZ AT-DE AT-IT BE-DE BE-FR BE-LU BE-NL CH-DE CH-FR CH-IT CZ-DE CZ-PL "
    "DE-DK DE-FR DE-LU DE-NL DE-PL DK-SE ES-FR FR-IT FR-LU FR-UK NO-SE"
)


def seed(apps: Any, schema_editor: Any) -> None:
    networks = apps.get_model("numbering", "Network").objects
    networks.get_or_create(ours=True, defaults={"name": "Our network"})
    made = {
        country: networks.create(name=name, mcc_mnc=mcc_mnc, international_code=code)
        for country, name, mcc_mnc, code in NETWORKS
    }
    for border in BORDERS.split():
        one, other = (made[country] for country in border.split("-"))
        # A migration's model does not know that the relation is symmetrical.
        one.neighbours.add(other)
        other.neighbours.add(one)


class Migration(migrations.Migration):
    dependencies = [("numbering", "0001_initial")]
    operations = [migrations.RunPython(seed)]
