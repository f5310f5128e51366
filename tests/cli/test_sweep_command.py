import signal
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from pathlib import Path

import pytest

from fmt_desktop._cli import sweep as command
from fmt_desktop._planning.shift.executors import ShiftExecutor
from tests.instances import saved, three_at_once
from tests.reports.outcomes import pdf_text


def test_a_sweep_of_an_instance_names_the_fleet_and_writes_its_table(run):
    answer = run("sweep", saved(three_at_once()), "--percent", "100", "--within", "10", "--json", "--csv", "fleets.csv")
    assert answer["smallest"] == {"vehicles": 3, "seats": None, "plugs": None} and not answer["stopped"]
    assert [
        (fleet["vehicles"], round(fleet["refused_percent"]), fleet["mean_travel_s"]) for fleet in answer["fleets"]
    ] == [
        (1, 33, 900),
        (2, 0, 800),
        (3, 0, 600),
        (4, 0, 600),
    ]
    lines = Path("fleets.csv").read_text(encoding="utf-8-sig").splitlines()
    assert lines[0].startswith("Vehicles,With,In time (%)") and lines[2].startswith(
        "2,,66.67,66.67,66.67,0.0,13.33,missed,"
    )


def test_a_sweep_s_report_says_what_each_vehicle_buys(run, qapp, monkeypatch):
    with ThreadPoolExecutor(1) as pool:
        monkeypatch.setattr(command, "all_cores", lambda: nullcontext(ShiftExecutor(pool.submit)))
        said = run("sweep", saved(three_at_once()), "--most", "3", "--report", "fleets.pdf")
    words = "A second vehicle carries 1 more passenger and makes the mean trip 1.7 min shorter."
    assert words in said and words in pdf_text(Path("fleets.pdf").read_bytes())


def test_ctrl_c_keeps_the_fleets_that_are_finished(run, monkeypatch):
    @contextmanager
    def finishing_only_the_first():
        futures = []

        def submit(work, *arguments):
            futures.append(Future())
            if len(futures) == 1:
                futures[0].set_result(work(*arguments))
            return futures[-1]

        yield ShiftExecutor(submit)
        assert all(future.cancelled() for future in futures[1:])

    def sweep(days, fleets, executor, note, stop, sweep=command.sweep, **options):
        return sweep(days, fleets, executor, lambda *so_far: (note(*so_far), signal.raise_signal(signal.SIGINT)), stop)

    monkeypatch.setattr(command, "all_cores", finishing_only_the_first)
    monkeypatch.setattr(command, "sweep", sweep)
    text = run("sweep", saved(three_at_once()), "--seats", "3")
    assert "1 vehicle, 3 seats: the smallest fleet tried" in text and "Stopped with 1 of 4 fleets" in run.said


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--seats", "8,many"), "Seats: should be whole numbers from 1 to 200"),
        (("--fewest", "5", "--most", "4"), "The most vehicles, 4, cannot be fewer than the fewest, 5."),
        (("--most", "5000", "--step", "1", "--seats", "4,8"), "That is 10,000 shifts or more"),
        (("--plugs", "2"), "shift.json: Plugs: there is no charger at the station"),
        (("--csv", "shift.json"), "shift.json: is the input file."),
        (("--csv", "absent/fleets.csv"), "its folder does not exist."),
    ],
)
def test_a_sweep_that_cannot_be_made_says_why_before_any_work(run, options, message):
    assert message in run("sweep", saved(three_at_once()), *options, status=2) and "Simulating" not in run.said
