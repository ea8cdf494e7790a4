"""Schemathesis sends valid and invalid requests to every operation, and judges each answer.

The application runs in this process and every request is rolled back, so each meets the same rows
and no link process ever sees a generated address. For a longer run, set SCHEMA_SEED,
SCHEMA_EXAMPLES and perhaps SCHEMA_PATHS, a regular expression.
"""

import os

import pytest
import schemathesis
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections, connection, transaction
from drf_spectacular.generators import SchemaGenerator
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from hypothesis.internal.cache import LRUCache
from hypothesis.internal.conjecture import providers
from hypothesis.internal.constants_ast import Constants
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi import checks

from tests.api.real_rows import RealRows

SEED = int(os.environ.get("SCHEMA_SEED", "1"))
EXAMPLES = int(os.environ.get("SCHEMA_EXAMPLES", "4"))
PATHS = os.environ.get("SCHEMA_PATHS", ".")
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]

pytestmark = pytest.mark.django_db


@pytest.fixture
def application():
    """Keeps the test's connection open, and reads a streamed answer before its rollback."""
    handler = WSGIHandler()

    def undoing(environ, start_response):
        for signal in (signals.request_started, signals.request_finished):
            signal.disconnect(close_old_connections)  # each time: Django's test client connects it
        with transaction.atomic():
            body = b"".join(handler(environ, start_response))
            connection.check_constraints()
            transaction.set_rollback(True)
        return [body]

    yield undoing
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def try_out(operation, mode, rows, token):
    """Returns the statuses that it met, and its faults."""
    statuses, faults = set(), {}
    headers = {"Authorization": f"Bearer {token}", "Accept-Encoding": "identity"}

    @seed(SEED)
    @settings(
        max_examples=EXAMPLES,
        phases=[Phase.generate],
        derandomize=False,
        suppress_health_check=list(HealthCheck),
    )
    @given(operation.as_strategy(mode), st.sampled_from([True, True, False]), st.data())
    def run(case, real, data):
        if real:
            rows.lead_in(case, data.draw)
        answer = case.call(headers=headers)
        statuses.add(answer.status_code)
        try:
            case.validate_response(answer, checks=CHECKS)
        except FailureGroup as group:
            for failure in group.exceptions:
                faults[failure.title] = (
                    f"{operation.label}: {failure.title}: {failure.message[:300]}\n"
                    f"  sent {case.path_parameters} {case.query} {case.body!r:.900}\n"
                    f"  got {answer.status_code} {answer.content[:300]}"
                )

    run()
    return statuses, list(faults.values())


@pytest.mark.timeout(300 * EXAMPLES)
def test_no_request_gives_a_server_error_or_an_answer_that_breaks_the_schema(
    demo, application, monkeypatch
):
    # Hypothesis also draws the constants of whatever modules other tests have imported.
    monkeypatch.setattr(providers, "_get_local_constants", Constants)
    monkeypatch.setattr(providers, "CONSTANTS_CACHE", LRUCache(1024))
    schema = schemathesis.openapi.from_dict(SchemaGenerator().get_schema(public=True))
    schema.app = application
    rows, faults, done = RealRows(demo), [], []
    for result in schema.include(path_regex=PATHS).get_all_operations():
        operation, statuses = result.ok(), set()
        for mode in GenerationMode:
            met, found = try_out(operation, mode, rows, demo)
            statuses, faults = statuses | met, faults + found
            print(operation.label, mode.value, sorted(met), *found, flush=True)
        done.append(min(statuses) < 300)
    assert not faults, "\n".join(faults)
    assert sum(done) > 0.8 * len(done), "most operations must get past their validation"
