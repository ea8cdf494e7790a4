from django.core.management import get_commands, load_command_class

from ac_core.db.locks import Lock
from tabular.importing.command import ImportCommand
from tabular.importing.importer import lock_key


def test_no_importer_shares_its_lock():
    commands = [
        load_command_class(app, name) for name, app in get_commands().items() if "import" in name
    ]
    importers = [each.importer for each in commands if isinstance(each, ImportCommand)]
    keys = {importer.name: lock_key(importer) for importer in importers}
    assert len(keys) >= 9
    assert len({*keys.values(), *Lock}) == len(keys) + len(Lock)
