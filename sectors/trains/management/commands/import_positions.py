from sectors.trains.files.columns import HeadingsCommand
from sectors.trains.files.positions import LOCAL_POSITIONS


class Command(HeadingsCommand):
    help = "Adds recorded train positions from a feed's file or a table. It sends no update."
    importer = LOCAL_POSITIONS
