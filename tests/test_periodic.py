from threading import Event

from ac_core.periodic import Crew
from tests.support import wait_for


def test_a_slow_task_holds_one_thread_and_a_failed_one_runs_again():
    crew, gate, runs = Crew("test", 2), Event(), []

    def slow():
        runs.append("slow")
        gate.wait(120)

    def failing():
        runs.append("failing")
        raise ValueError

    try:
        wait_for(lambda: (crew.run(slow), crew.run(failing), runs.count("failing") >= 3)[2])
        assert runs.count("slow") == 1
        assert crew.fault(failing) == "It ends with ValueError."
    finally:
        gate.set()
