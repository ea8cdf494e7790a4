from numbering.areas.files.importer import AREAS
from tabular.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Adds and changes group call areas from a table, all or nothing."
    importer = AREAS
