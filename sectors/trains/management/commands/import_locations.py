from sectors.trains.files.columns import HeadingsCommand
from sectors.trains.files.locations import LOCATIONS


class Command(HeadingsCommand):
    help = "Adds and changes the location codes of TAF TSI from a table, all or nothing."
    importer = LOCATIONS
