import json
import subprocess
import sys

import pytest
from django.core.exceptions import ImproperlyConfigured

from acknowledgement_centre.health import options
from harness.centre import CHECKOUT, clean_environment

SCRIPT = """
import logging.config, warnings
from acknowledgement_centre.settings import LOGGING
logging.config.dictConfig(LOGGING)
warnings.warn("old")
try:
    1 / 0
except ZeroDivisionError:
    logging.getLogger("sip").exception("From %s", 'a "peer"\\nERROR')
"""


def test_each_record_is_one_line_of_json(tmp_path):
    env = clean_environment() | {"AC_LOG_FORMAT": "json", "AC_DATA_DIR": str(tmp_path)}
    command = [sys.executable, "-c", SCRIPT, "serve_sip"]
    done = subprocess.run(command, env=env, cwd=CHECKOUT, capture_output=True, check=True)
    warning, error = map(json.loads, done.stderr.splitlines())
    assert warning["level"] == "WARNING"
    assert (error["command"], error["message"]) == ("serve_sip", 'From a "peer"\nERROR')
    assert "ZeroDivisionError" in error["exception"]


def test_a_bad_setting_is_named(monkeypatch):
    monkeypatch.setenv("AC_SWITCHES", "192.0.2.0/24")
    monkeypatch.setenv("AC_SWITCH_SILENCE", "3m")
    with pytest.raises(ImproperlyConfigured, match="AC_SWITCHES must list IP addresses"):
        options.addresses("AC_SWITCHES")
    with pytest.raises(ImproperlyConfigured, match="AC_SWITCH_SILENCE must be seconds"):
        options.seconds("AC_SWITCH_SILENCE", 180)
