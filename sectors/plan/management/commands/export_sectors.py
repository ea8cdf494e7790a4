from sectors.plan.files.command import ExportCommand


class Command(ExportCommand):
    help = "Writes the sectors as GeoJSON or as a table that import_sectors reads."
    kind = "sectors"
