from sectors.plan.files.command import ExportCommand


class Command(ExportCommand):
    help = "Writes the cells as GeoJSON or as a table that import_cells reads."
    kind = "cells"
