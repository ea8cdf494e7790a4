"""A whole centre, started by the real `manage.py up`."""

import http.client
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from http.cookiejar import CookieJar
from pathlib import Path
from typing import Any, Self, TypeVar
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, OpenerDirector, ProxyHandler, build_opener

import psutil
import psycopg

from ac_core.processes.children import Child, finish, spawn
from acknowledgement_centre.launcher.ports import LISTENERS
from acknowledgement_centre.launcher.supervision.processes import DEMO_PROCESSES, PROCESSES
from harness.ports import free_port
from harness.waiting import wait_for

T = TypeVar("T")
CHECKOUT = Path(__file__).parents[1]
MANAGE = (sys.executable, str(CHECKOUT / "manage.py"))
OURS = ("AC_", "DATABASE_URL", "REDIS_URL", "DJANGO_", "PYTHONUNBUFFERED")


def clean_environment() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if not name.startswith(OURS)}


class Logins(dict[str, str]):
    """Passwords by role. The login is named after its role, and is made on first use."""

    def __init__(self, centre: "Centre") -> None:
        self._centre = centre

    def __missing__(self, role: str) -> str:
        self[role] = self._centre.run("user", role, "--role", role).stdout.split()[-1]
        return self[role]


class Centre:
    def __init__(
        self,
        data_dir: Path | str,
        *,
        demo: bool = False,
        env: dict[str, str] | None = None,
        program: Sequence[str] = MANAGE,
        **options: Any,
    ) -> None:
        self.env = clean_environment() | {"AC_DATA_DIR": str(data_dir), "AC_TIME_ZONE": "UTC"}
        always = {name for name, _ in LISTENERS} - {"AC_HEP_ADDRESS"}  # a mirror only on request
        self.env |= {name: f"127.0.0.1:{free_port()}" for name in always} | (env or {})
        self.data_dir = Path(self.env["AC_DATA_DIR"])
        self.url = f"http://{self.env['AC_HTTP_ADDRESS']}"  # with no slash at the end
        host, _, port = self.env["AC_SIP_ADDRESS"].rpartition(":")
        self.sip_address = (host, int(port))
        self.demo = demo
        self.logins = Logins(self)
        self._process: Child | None = None
        self._program, self._options = program, options
        self._tokens: dict[str, str] = {}

    @property
    def process(self) -> Child:
        """The process of `up`, as last launched."""
        assert self._process, "the centre was never launched"
        return self._process

    def launch(self) -> Self:
        """Starts `up`, and does not wait."""
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = spawn(
            [*self._program, "up", *(["--demo"] if self.demo else [])],
            when_orphaned=signal.SIGTERM,
            env=self.env,
            stdout=self._log,
            stderr=subprocess.STDOUT,
            **self._options,
        )
        return self

    def start(self) -> Self:
        self.launch()
        try:
            wait_for(lambda: "Ready." in self.output or self.process.poll() is not None, 150)
            assert self.process.poll() is None
        except BaseException:
            print(self.output)
            raise
        self.logins.update(re.findall(r"(\w+) +password: (\S+)", self.output))
        return self

    def stop(self, how: int = signal.SIGTERM) -> int | None:
        """Returns the exit status of `up`."""
        if self._process is None:
            return None
        self.process.send_signal(how)
        finish(self.process, patience=60)
        return self.process.returncode

    @property
    def output(self) -> str:
        """What `up` and its processes have printed since the last start."""
        return os.pread(self._log.fileno(), 2**24, 0).decode(errors="replace")

    @property
    def variables(self) -> dict[str, str]:
        """What `up` gave its processes: DATABASE_URL, REDIS_URL and the rest."""
        return json.loads((self.data_dir / "instance.json").read_text())

    def run(self, *command: object, check: bool = True) -> subprocess.CompletedProcess[str]:
        """Runs a command as a user would, knowing only AC_DATA_DIR."""
        done = subprocess.run(
            [*self._program, *map(str, command)],
            env=clean_environment() | {"AC_DATA_DIR": str(self.data_dir)},
            capture_output=True,
            text=True,
            timeout=120,
            **self._options,
        )
        assert not (check and done.returncode), done.stdout + done.stderr
        return done

    def token(self, role: str) -> str:
        if role not in self._tokens:
            self._tokens[role] = self.run("token", role, "--role", role).stdout.splitlines()[-1]
        return self._tokens[role]

    def request(
        self,
        path: str,
        body: object = None,
        *,
        role: str | None = None,
        cookie: str | None = None,
        timeout: float = 30,
    ) -> tuple[int, Any]:
        """A GET, or a POST of `body` as JSON. Returns the status and the answer, parsed if JSON."""
        headers = {"Content-Type": "application/json"}
        if role:
            headers["Authorization"] = f"Bearer {self.token(role)}"
        if cookie:
            headers["Cookie"] = cookie
        link = http.client.HTTPConnection(self.env["AC_HTTP_ADDRESS"], timeout=timeout)
        try:
            if body is None:
                link.request("GET", path, headers=headers)
            else:
                link.request("POST", path, json.dumps(body), headers)
            answer = link.getresponse()
            text = answer.read().decode()
        finally:
            link.close()
        is_json = "json" in answer.getheader("Content-Type", "")
        return answer.status, json.loads(text) if is_json else text

    def visitor(self, role: str, cookies: CookieJar | None = None) -> OpenerDirector:
        """An HTTP client that is logged in to the pages with this role."""
        client = build_opener(ProxyHandler({}), HTTPCookieProcessor(cookies))
        login = f"{self.url}/login/"
        (token, *_) = re.findall(
            r'csrfmiddlewaretoken" value="(\w+)', client.open(login).read().decode()
        )
        form = {"username": role, "password": self.logins[role], "csrfmiddlewaretoken": token}
        client.open(login, urlencode(form).encode()).read()
        return client

    def session_cookie(self, role: str) -> str:
        """The Cookie header of a new session with this role."""
        self.visitor(role, cookies := CookieJar())
        return "; ".join(f"{cookie.name}={cookie.value}" for cookie in cookies)

    def healthy(self) -> bool:
        with suppress(OSError, http.client.HTTPException):
            return self.request("/healthz")[0] == 200
        return False

    def sql(self, query: str, params: Sequence[Any] | Mapping[str, Any] | None = None) -> list[Any]:
        """The rows of a query, as tuples."""
        with psycopg.connect(self.variables["DATABASE_URL"], autocommit=True) as link:
            cursor = link.execute(query, params)
            return cursor.fetchall() if cursor.description else []

    def pid(self, name: str) -> int | None:
        """Of postgres, redis, web, sip, interpreter, worker or simulator; None while it is down."""
        marks = {"postgres": "postgres", "redis": "valkey-server"}
        marks |= {"gsup": "serve_gsup", "hep": "serve_hep"}
        marks |= PROCESSES | DEMO_PROCESSES
        for child in psutil.Process(self.process.pid).children():
            with suppress(psutil.NoSuchProcess):
                if child.status() == psutil.STATUS_ZOMBIE:
                    continue
                if marks[name] in (child.name(), *child.cmdline()):
                    return child.pid
        return None

    def running_pid(self, name: str) -> int:
        """As `pid`, but waits while the process is down."""
        return wait_for(lambda: self.pid(name))

    def kill(self, name: str, how: int = signal.SIGKILL) -> int:
        """Signals a process, and returns its id. `up` starts it again if it dies."""
        pid = self.running_pid(name)
        children = psutil.Process(pid).children()  # PostgreSQL's go on answering for a moment
        os.kill(pid, how)
        if how == signal.SIGKILL:
            wait_for(lambda: self.pid(name) != pid and not alive(children))
        return pid

    def family(self) -> list[psutil.Process]:
        """Every process below `up`."""
        return psutil.Process(self.process.pid).children(recursive=True)


@contextmanager
def running_centre(**env: str) -> Iterator[Centre]:
    """A started centre in a temporary folder, which is removed afterwards."""
    with tempfile.TemporaryDirectory(prefix="ackcentre-bench-") as folder:
        centre = Centre(Path(folder) / "data", env=env)
        try:
            yield centre.start()
        finally:
            centre.stop()


def ask_each(
    processes: Iterable[psutil.Process], question: Callable[[psutil.Process], T]
) -> list[T]:
    """The answers of those that are still there: PostgreSQL's backends come and go."""
    answers = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            answers.append(question(process))
    return answers


def alive(processes: Iterable[psutil.Process]) -> list[psutil.Process]:
    def if_alive(process: psutil.Process) -> psutil.Process | None:
        lives = process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        return process if lives else None

    return list(filter(None, ask_each(processes, if_alive)))
