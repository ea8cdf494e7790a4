"""Verdicts on recorded movements, with the fix at each call's moment withheld as the truth."""

import argparse
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING

import shapely

from benchmarks import recordings, withholding
from benchmarks.figures import figure, heading
from benchmarks.ground import Ground
from harness.in_process import scratch_database

if TYPE_CHECKING:
    from benchmarks.scoring import Judged, Score

DEFINITE = 0.75
_SHOWN = timedelta(minutes=8)


def read_options(arguments: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.movements", description=__doc__)
    add = parser.add_argument
    add("--recording", type=Path, metavar="FOLDER", help="positions-NAME.csv.gz and gtfs-NAME.zip")
    add("--calls", type=int, default=600, help="how many to stage on each recording")
    add("--seed", type=int, default=0, help="draws other moments and areas")
    add("--line-speed", type=int, default=127, help="in km/h; the default is Caltrain's 79 mph")
    add("--keep-repeats", action="store_true", help="leave the repeats of a truth in the feed")
    add("--verbose", type=int, nargs="?", const=5, default=0, metavar="N", help="show N failures")
    return parser.parse_args(arguments)


def _print_score(score: "Score") -> None:
    missed, accused, share = len(score.missed), len(score.accused), score.definite_share
    figure("    inside, and missed", f"{missed} of {len(score.inside):,}", "none", not missed)
    figure("    outside, and accused", f"{accused} of {len(score.outside):,}", "none", not accused)
    figure("    inside, and definite", f"{share:.1%}", f"{DEFINITE:.0%}", share >= DEFINITE)
    figure("    outside, and left in doubt", f"{score.doubted_share:.1%}")


def _print_failure(failure: "Judged", ground: Ground, trial: withholding.Trial) -> None:
    call, (truth, depth), said = failure
    side = "inside" if depth > 0 else "outside"
    print(
        f"\n    Train {truth.train_number} at {truth.at:%F %T} UTC was {abs(depth):,.0f} m {side}"
    )
    print(f"    area {call.area}. The centre says: {said}")
    for fix in sorted(
        [truth, *withholding.around(trial.feed[truth.train_number], truth.at, _SHOWN)]
    ):
        spot = shapely.Point(ground.metres(fix.lat, fix.lon))
        track = min(ground.tracks, key=lambda track: track.line.distance(spot))
        print(
            f"    {(fix.at - truth.at).total_seconds():+6.0f} s  {fix.lat:.5f} {fix.lon:.5f}"
            f"  {track.ref} km {track.line.project(spot) / 1000:6.2f}"
            f"  {ground.depth(call.area, spot.coords)[0]:+7,.0f} m inside"
            f"{'  withheld' if fix is truth else ''}"
        )


def measure(recording: recordings.Recording, options: argparse.Namespace) -> None:
    from benchmarks import scoring  # it needs Django, which is set up by now

    ground = recording.ground
    trial = withholding.draw(
        recording, options.calls, options.seed, keep_repeats=options.keep_repeats
    )
    truths = {case.truth for cases in trial.calls.values() for case in cases}
    figure(f"{recording.name}: calls, on {len(ground.masts)} cells", f"{len(trial.calls):,}")
    figure("  fixes withheld as the truth", f"{len(truths):,}")
    figure("  not judged: the fix repeats an old place", f"{trial.repeats:,}")
    figure("  not judged: no other fix within 15 minutes", f"{trial.lone:,}")
    for speeds in (True, False):
        print(f"  With {f'{options.line_speed} km/h as the' if speeds else 'no'} line speed")
        score = scoring.score(trial, ground.content(speeds=speeds))
        _print_score(score)
        for failures in (score.missed, score.accused):
            for failure in sorted(failures, key=lambda f: -abs(f.case.depth))[: options.verbose]:
                _print_failure(failure, ground, trial)


def main(arguments: list[str] | None = None) -> None:
    options = read_options(arguments)
    heading("Verdicts on recorded movements")
    if options.recording is None:
        print("Skipped: no recording was given. Name one with `make bench RECORDING=FOLDER`.")
        return
    try:
        found = recordings.read_folder(options.recording, options.line_speed)
    except ValueError as fault:
        raise SystemExit(str(fault)) from None
    with scratch_database():
        for recording in found:
            measure(recording, options)


if __name__ == "__main__":
    main()
