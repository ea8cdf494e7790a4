from acknowledgement_centre.analysis.imports.confirmations import CONFIRMATIONS
from tabular.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Imports confirmations from a table, or from a capture of SIP."
    importer = CONFIRMATIONS
