from sectors.plan.files.balises import BALISES
from sectors.plan.files.cells import CELLS
from sectors.plan.files.sectors import SECTORS
from sectors.plan.files.tracks import TRACKS

IMPORTERS = {importer.name: importer for importer in (CELLS, TRACKS, SECTORS, BALISES)}
