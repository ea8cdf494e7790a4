from sectors.trains.files.timetable import TIMETABLE
from tabular.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Replaces the timetable with one day of a GTFS zip."
    importer = TIMETABLE
