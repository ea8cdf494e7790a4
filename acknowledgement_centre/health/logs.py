"""One JSON object a line, for AC_LOG_FORMAT=json."""

import json
import logging
import socket
import sys
from datetime import UTC, datetime


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "node": socket.gethostname(),
            "command": "".join(sys.argv[1:2]),
            "pid": record.process,
            "logger": record.name,
            "message": record.getMessage(),
        }
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry)


def json_formatter() -> JsonFormatter:
    logging.captureWarnings(True)  # Python would print them as plain text between our lines
    return JsonFormatter()
