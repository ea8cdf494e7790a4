from tests.calls.pages.conftest import deliver, dispatcher, read  # noqa: F401
