from sectors.trains.files.locations import LOCATIONS
from tabular.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Adds and changes the location codes of TAF TSI from a table, all or nothing."
    importer = LOCATIONS
