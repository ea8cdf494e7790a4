from sectors.plan.files.command import ExportCommand


class Command(ExportCommand):
    help = "Writes the tracks as GeoJSON or as a table that import_tracks reads."
    kind = "tracks"
