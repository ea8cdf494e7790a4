"""python -m drills [NAME...] [--short] [--seed N] [--faults N] [--replay BURST] [--logs FOLDER]"""

import argparse
import signal
import sys
import time
from itertools import groupby
from pathlib import Path

from drills.catalogue import DRILLS, Setting, running_site
from drills.options import Options
from drills.outcome import CannotRun, Failed
from drills.radios import Radios
from drills.site import Site

_PASSED, _FAILED, _NOT_RUN = "passed", "FAILED", "NOT RUN"


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m drills", description="See docs/assurance/drills.md."
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(DRILLS))
    parser.add_argument("--short", action="store_true", help="fewer drills, with less load")
    parser.add_argument("--logs", type=Path, metavar="FOLDER", help="keep the nodes' logs there")
    chance = parser.add_argument_group("random-faults")
    chance.add_argument("--seed", type=int, default=1)
    chance.add_argument("--faults", type=_positive, default=50, help="how many; 50 unless given")
    chance.add_argument(
        "--replay", type=_positive, nargs="+", default=[], metavar="BURST", help="only these bursts"
    )
    arguments = vars(parser.parse_args())
    named, options = arguments.pop("names"), Options(**arguments)
    if unknown := [name for name in named if name not in DRILLS]:
        parser.error(f"there is no drill {unknown[0]}; choose from {', '.join(DRILLS)}")
    for ending in (signal.SIGINT, signal.SIGTERM):
        signal.signal(ending, signal.default_int_handler)  # so that it tidies up
    usual = [name for name, drill in DRILLS.items() if drill.in_short_form or not options.short]
    chosen = [name for name in DRILLS if name in (named or usual)]
    results = []
    for setting, names in groupby(chosen, lambda name: DRILLS[name].setting):
        waiting = list(names)
        while waiting:  # after a failure, the rest get a fresh centre
            results += _share_a_centre(setting, waiting, options)
    print(f"{results.count(_PASSED)} of {len(chosen)} drills passed.")
    return 1 if _FAILED in results else 3 if _NOT_RUN in results else 0


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not a whole number above 0")
    return int(text)


def _share_a_centre(setting: Setting, waiting: list[str], options: Options) -> list[str]:
    """Takes drills off `waiting` until one does not pass."""
    results = []
    try:
        with running_site(setting, options) as site:
            while waiting:
                try:
                    summary = _run(site, waiting[0], verify=not site.short or len(waiting) == 1)
                except Exception:
                    for centre in site.centres:
                        print(centre.output[-6000:], file=sys.stderr)
                    raise
                results.append(_say(waiting.pop(0), _PASSED, summary))
    except CannotRun as reason:
        results.append(_say(waiting.pop(0), _NOT_RUN, str(reason)))
    except Failed as reason:
        results.append(_say(waiting.pop(0), _FAILED, str(reason)))
    return results


def _run(site: Site, name: str, verify: bool) -> str:
    drill, before, began = DRILLS[name], len(site.ledger.acknowledged), time.monotonic()
    with Radios(site, drill.impaired) as radios:
        radios.flow(5 if site.short else 100)
        done = drill.fault(site, radios)
        radios.flow(5 if site.short else 100)
    site.audit()
    if verify:
        site.verify_evidence()
    if complaints := site.complaints + site.new_crashes():
        raise Failed(f"the audit passed, but: {'; '.join(complaints)}")
    acknowledged, seconds = len(site.ledger.acknowledged) - before, time.monotonic() - began
    return f"{acknowledged} acknowledged, {radios.retries} retries, {seconds:.0f} s; {done}"


def _say(name: str, result: str, detail: str) -> str:
    print(f"{name:<22}{result:<9}{detail}", flush=True)
    return result


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
