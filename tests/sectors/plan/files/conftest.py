import json

import pytest

from sectors.plan.files.kinds import IMPORTERS
from tabular.importing.importer import Source, run


@pytest.fixture
def load(db):
    """`load("cells", text, crs=...)` imports bytes, text or a JSON value."""

    def load(kind, data, **options):
        data = json.dumps(data) if isinstance(data, dict | list) else data
        source = Source("file", data.encode() if isinstance(data, str) else data)
        return run(IMPORTERS[kind], IMPORTERS[kind].options(options, source), "planner")

    return load


@pytest.fixture
def imported(load):
    def imported(kind, data, **options):
        outcome = load(kind, data, **options)
        assert outcome.applied, outcome.preview.refused
        return outcome.preview

    return imported


@pytest.fixture
def refusal(load):
    def refusal(kind, data, **options):
        outcome = load(kind, data, **options)
        assert not outcome.applied
        return "\n".join(map(str, outcome.preview.refused))

    return refusal
