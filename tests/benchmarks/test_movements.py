"""The method of the benchmark on recorded movements, tried on a recording that is made here."""

import gzip
from datetime import UTC, datetime, timedelta
from zipfile import ZipFile

import pytest

from benchmarks import movements, recordings, scoring, staging, withholding
from sectors.node.models import Fix

START = datetime(2024, 7, 8, 15, tzinfo=UTC)  # 08:00 in California


def latitude(km):
    return round(37 + km / 110.98, 6)


def write(folder, trains):
    """A line of 40 km due north, drawn in overlapping shapes, and each train's km by the minute."""
    shapes = {"long": range(31), "back": range(30, -1, -1), "onward": range(25, 41)}
    points = [
        f"{name},{latitude(km)},-122,{n}\n" for name in shapes for n, km in enumerate(shapes[name])
    ]
    with ZipFile(folder / "gtfs-tiny.zip", "w") as gtfs:
        gtfs.writestr("agency.txt", "agency_name,agency_timezone\nTiny,America/Los_Angeles\n")
        header = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n"
        gtfs.writestr("shapes.txt", header + "".join(points))
    with gzip.open(folder / "positions-tiny.csv.gz", "wt") as file:
        file.write("trip_id,vehicle_lat,vehicle_lon,timestamp\n")
        for number, places in trains.items():
            for minute, km in enumerate(places):
                local = f"2024-07-08T{8 + minute // 60:02}:{minute % 60:02}:00"
                file.write(f"{number},{latitude(km)},-122,{local}\n")
    (recording,) = recordings.read_folder(folder, 127)
    return recording


@pytest.fixture
def recording(tmp_path):
    """One train reports truly. The other repeats each place twice."""
    sound = [0.3 + 0.33 * minute for minute in range(118)]
    return write(tmp_path, {"101": sound, "102": [39.5 - minute // 3 for minute in range(118)]})


def test_shapes_become_one_line_with_a_mast_every_four_kilometres(recording):
    first, second = (track.line for track in recording.ground.tracks)
    assert (first.length, second.length) == pytest.approx((30_000, 10_000), abs=20)
    assert first.distance(second) < 1
    assert [round(y / 1000) for _, y in recording.ground.masts[:3]] == [2, 6, 10]
    assert {len(masts) for masts in recording.ground.areas.values()} == {3, 4, 5}
    assert recording.trains["101"][0].at == START


def test_a_truth_is_withheld_with_its_repeats_and_a_repeat_is_no_truth(recording):
    trials = [withholding.draw(recording, 100, seed) for seed in range(5)]
    minutes = set()
    for trial in trials:
        for truth in {case.truth for cases in trial.calls.values() for case in cases}:
            assert truth.lat not in [fix.lat for fix in trial.feed[truth.train_number]]
            if truth.train_number == "102":
                minutes.add((truth.at - START) // timedelta(minutes=1) % 3)
    assert minutes == {0}
    assert sum(trial.repeats for trial in trials) > 0


def test_a_train_is_inside_when_its_nearest_mast_is_one_of_the_areas(recording):
    ground = recording.ground
    area = ground.add_area([1, 2])  # km 4 to 12
    spots = [ground.metres(latitude(km), -122) for km in (3.9, 4.1, 11, 13)]
    assert ground.depth(area, spots) == pytest.approx([-100, 100, 1000, -1000], abs=5)


def test_a_train_with_no_other_fix_is_not_judged(tmp_path):
    trial = withholding.draw(write(tmp_path, {"101": [5]}), 100)
    assert (trial.calls, trial.lone) == ({}, 1)


@pytest.mark.parametrize(
    ("said", "missed", "accused", "definite"),
    [
        (None, True, False, 0),
        (staging.Said("outside", "not_called"), True, False, 0),
        (staging.Said("perhaps", "unknown"), False, False, 0),
        (staging.Said("inside", "no_confirmation"), False, True, 1),
    ],
)
def test_a_centre_that_always_says_the_same_misses_a_target(
    db, recording, monkeypatch, said, missed, accused, definite
):
    answer = dict.fromkeys(recording.trains, said) if said else {}
    monkeypatch.setattr(staging, "verdicts", lambda calls: [answer] * len(calls))
    score = scoring.score(withholding.draw(recording, 100), recording.ground.content())
    assert score.inside and score.outside
    assert score.missed == (score.inside if missed else [])
    assert score.accused == (score.outside if accused else [])
    assert score.definite_share == definite


def test_the_centre_is_right_about_a_slow_train_and_nothing_staged_remains(db, tmp_path):
    recording = write(tmp_path, {"101": [0.3 + 0.33 * minute for minute in range(118)]})
    score = scoring.score(withholding.draw(recording, 100), recording.ground.content())
    assert (score.missed, score.accused) == ([], [])
    assert score.definite_share > 0
    assert not Fix.objects.exists()


def test_a_failure_is_shown_with_its_fixes(db, recording, monkeypatch, capsys):
    monkeypatch.setattr(staging, "verdicts", lambda calls: [{}] * len(calls))
    movements.measure(recording, movements.read_options(["--verbose", "1"]))
    printed = capsys.readouterr().out
    assert "target none: MISSED" in printed
    assert printed.count("m inside  withheld") == 2  # with a line speed, and with none


def test_with_no_recording_it_says_that_it_was_skipped(capsys):
    movements.main([])
    assert "Skipped: no recording was given." in capsys.readouterr().out


def test_a_folder_with_no_recording_is_refused(tmp_path):
    with pytest.raises(SystemExit, match="holds no positions"):
        movements.main(["--recording", str(tmp_path)])
