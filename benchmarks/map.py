"""Opens the map of a national plan in Chromium, and pans it, beside a map of one cell."""

from statistics import median
from typing import Any

from benchmarks.figures import figure, heading, percentile
from benchmarks.national import CELLS, INSTALL, SECTORS
from harness.browser import log_in, open_page
from harness.centre import running_centre

RUNS = 5
_CLEAR = "from sectors.plan.models import Cell; Cell.objects.all().delete()"
# From the start of the navigation to the frame after the one that painted the plan.
_NOTE_READY = """new MutationObserver(() => requestAnimationFrame(() => {
  window.usableAt ??= performance.now();
})).observe(document, { subtree: true, attributeFilter: ["data-ready"] })"""
# One move of the pointer in each frame, so that the driver's own delays are not measured.
_PAN = """async (zoomIn) => {
  const element = document.getElementById("map");
  const { leaflet } = element.mapView;
  const frame = () => new Promise(requestAnimationFrame);
  const send = (type, clientX, buttons) => element.dispatchEvent(
    new MouseEvent(type, { clientX, clientY: 450, buttons, bubbles: true, cancelable: true }));
  element.mapView.fitAll();
  leaflet.setZoom(leaflet.getZoom() + zoomIn, { animate: false });
  for (let i = 0; i < 10; i++) await frame();
  const times = [];
  for (const step of [-5, 5]) {
    const before = leaflet.getCenter();
    send("mousedown", 700, 1);
    for (let i = 1; i <= 70; i++) {
      send("mousemove", 700 + i * step, 1);
      await frame();
      times.push(performance.now());
    }
    if (leaflet.getCenter().equals(before)) throw new Error("The map did not move.");
    send("mouseup", 700 + 70 * step, 0);
  }
  return times.slice(1).map((time, i) => time - times[i]);
}"""


def _open(page: Any, url: str) -> float:
    page.goto(url)
    page.locator("#map[data-ready]").wait_for()
    frames = "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
    page.evaluate(frames)
    return float(page.evaluate("() => window.usableAt")) / 1000


def _pan(page: Any, name: str, zoom_in: int, baseline: float | None = None) -> float:
    times = page.evaluate(_PAN, zoom_in)
    slow = percentile(times, 0.95)
    figure(f"  panning {name}, median frame", f"{median(times):.0f} ms")
    figure("    95th percentile, and longest", f"{slow:.0f}, {max(times):.0f} ms")
    if baseline:
        ratio = slow / baseline
        figure("    95th percentile against one cell", f"{ratio:.1f}x", "2x", ratio <= 2)
    return slow


def main() -> None:
    heading("Sector map")
    with running_centre() as centre, open_page() as page:
        url = f"{centre.url}/sectors/"
        log_in(page, centre, "planner")
        page.add_init_script(_NOTE_READY)
        centre.request("/api/v1/cells/", {"lac": 1, "ci": 1, "lat": 52, "lon": 5}, role="planner")
        bare = median(_open(page, url) for _ in range(RUNS))
        figure("A map of one cell, usable after", f"{bare:.2f} s")
        baseline = _pan(page, "it", 0)

        centre.run("shell", "-c", f"{_CLEAR}; {INSTALL}")
        full = median(_open(page, url) for _ in range(RUNS))
        shown = page.evaluate("() => document.getElementById('map').mapView.plan.sectors.size")
        if shown != SECTORS:
            raise RuntimeError(f"Installed {SECTORS} sectors; the map has {shown}.")
        name = f"{CELLS:,} cells, {SECTORS:,} sectors, usable after"
        figure(name, f"{full:.2f} s", "2 s", full <= 2)
        figure("  against one cell", f"{full / bare:.1f}x")
        for name, zoom_in in [("the country", 0), ("a region", 2), ("a junction", 5)]:
            _pan(page, name, zoom_in, baseline)


if __name__ == "__main__":
    main()
