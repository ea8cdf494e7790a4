from django.core.files.uploadedfile import SimpleUploadedFile

from numbering.areas import store
from numbering.areas.files.importer import AREAS
from numbering.areas.spec import Directory
from tabular.importing.importer import Options, Source, run


def _bytes(content):
    return content.encode() if isinstance(content, str) else content


def imported(content, name="areas.csv", **flags):
    return run(AREAS, Options({}, Source(name, _bytes(content))), "planner", **flags)


def upload(content, name="areas.csv"):
    return SimpleUploadedFile(name, _bytes(content))


def plan():
    """Every area in words, so that two installations can be compared."""
    directory = Directory.load()
    areas = [directory.snapshot(area) for area in store.load()]
    for area in areas:
        area["sides"].sort(key=lambda side: side["network"])
    return sorted(areas, key=repr)
