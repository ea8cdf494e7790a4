from sectors.trains.files.positions import LOCAL_POSITIONS
from tabular.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Adds recorded train positions from a feed's file or a table. It sends no update."
    importer = LOCAL_POSITIONS
