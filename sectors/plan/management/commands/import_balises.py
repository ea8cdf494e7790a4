from sectors.plan.files.balises import BALISES
from tabular.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Adds and changes balises from a table or a map file, all or nothing."
    importer = BALISES
