from sectors.plan.files.tracks import TRACKS
from tabular.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Adds and changes tracks from a table or a map file, all or nothing."
    importer = TRACKS
