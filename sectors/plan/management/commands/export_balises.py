from sectors.plan.files.command import ExportCommand


class Command(ExportCommand):
    help = "Writes the balises as GeoJSON or as a table that import_balises reads."
    kind = "balises"
