"""Invented railways for the demo, tests and benchmarks. Only `install` needs Django."""

from datetime import datetime

from acknowledgement_centre.simulator.railway.borderland import demo
from acknowledgement_centre.simulator.railway.demo_routes import Route, routes
from acknowledgement_centre.simulator.railway.mesh import national
from sectors.plan.content import Content

__all__ = ["Route", "demo", "install", "national", "routes"]


def install(content: Content, at: datetime | None = None) -> Content:
    """Writes a railway into an empty draft, and gives it back with the database's ids.

    `at` backdates the history of its areas.
    """
    from acknowledgement_centre.simulator.railway import storing

    return storing.store_all(content, at)
