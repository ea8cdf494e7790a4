"""The whole path: from an INVITE leaving the switch to its call standing on a board in Chromium."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from playwright.sync_api import Page

from benchmarks.figures import figure, heading, percentile
from benchmarks.sip_load import RADIOS_PER_CALL, Switch, report
from harness.browser import log_in, open_page
from harness.centre import Centre, running_centre
from harness.switch import ACK, Trunk

PROBES, EVERY = 100, 0.3  # calls that are timed, and the seconds between two
RADIOS = 15_000
# Notes when the first frame that shows each area is drawn.
_WATCH = """() => {
  window.shown = {};
  new MutationObserver(() => requestAnimationFrame(() => {
    const [now, text] = [Date.now() / 1000, document.body.textContent];
    for (const [, area] of text.matchAll(/Area (\\d{5})/g)) shown[area] ??= now;
  })).observe(document.body, { childList: true, subtree: true });
}"""


def _delays(centre: Centre, page: Page, first_area: int) -> list[float]:
    sent = {}
    with closing(Trunk(centre.sip_address)) as trunk:
        for area in range(first_area, first_area + PROBES):
            before, after = report(True, 100, area, area)
            sent[str(area)] = time.time()
            trunk.invite(f"318600{area}.1", f"{before}0a000000{after}")
            if (answer := trunk.answer(10)) is None or answer[1] != ACK:
                raise RuntimeError(f"The call in area {area} was answered {answer}.")
            time.sleep(EVERY)
    page.wait_for_function("areas => areas.every((area) => shown[area])", arg=list(sent))
    shown = page.evaluate("shown")
    return [shown[area] - at for area, at in sent.items()]


def _show(name: str, delays: list[float]) -> float:
    median, slowest = percentile(delays, 0.5), max(delays)
    figure(f"{name}, median and slowest", f"{1000 * median:.0f} ms {1000 * slowest:.0f} ms")
    return median


def main() -> None:
    heading(f"From the INVITE to the dispatcher's screen, {PROBES} calls each")
    with running_centre() as centre, open_page() as page:
        log_in(page, centre, "dispatcher")
        page.get_by_text("Live", exact=True).wait_for()
        page.evaluate(_WATCH)
        quiet = _show("A quiet centre", _delays(centre, page, 60_000))
        switch = Switch(centre.sip_address, RADIOS // RADIOS_PER_CALL)
        with ThreadPoolExecutor(1) as pool:
            burst = pool.submit(switch.run, PROBES * EVERY)
            busy = _show(f"While {RADIOS:,} radios confirm", _delays(centre, page, 61_000))
        if refused := burst.result().refused:
            raise RuntimeError(f"{refused} of those radios were refused.")
        figure("  against the quiet centre", f"{busy / quiet:.1f}x")


if __name__ == "__main__":
    main()
