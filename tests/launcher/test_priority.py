import os
import subprocess
import sys

PROGRAM = """
import os, sys
from acknowledgement_centre.launcher.priority import go_first
os.nice(int(sys.argv[1]))
go_first()
print(os.nice(0))
"""


def test_a_nice_value_that_the_operator_set_is_kept():
    done = subprocess.run([sys.executable, "-c", PROGRAM, "3"], capture_output=True, check=True)
    assert int(done.stdout) == min(os.nice(0) + 3, 19)


def test_it_goes_as_far_forward_as_the_nice_command_may():
    allowed = subprocess.run(["nice", "-n", "-10", "nice"], capture_output=True, check=True)
    done = subprocess.run([sys.executable, "-c", PROGRAM, "0"], capture_output=True, check=True)
    assert int(done.stdout) == (os.nice(0) or int(allowed.stdout))
