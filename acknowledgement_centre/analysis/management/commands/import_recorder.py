from acknowledgement_centre.analysis.recorder.importing import RECORDER
from tabular.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Imports the entries of a train-borne recorder."
    importer = RECORDER
