from sectors.plan.files.sectors import SECTORS
from tabular.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Adds and changes sectors from a table or a map file, all or nothing."
    importer = SECTORS
