from sectors.plan.files.cells import CELLS
from tabular.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Adds and changes cells from a table or a map file, all or nothing."
    importer = CELLS
