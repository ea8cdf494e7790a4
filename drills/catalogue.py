"""The drills in the order they run, and the centres that they share."""

import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal

from drills import (
    clock,
    crashes,
    disk,
    flood,
    network,
    overload,
    partitions,
    proxy,
    random_faults,
    takeover,
    ussd,
)
from drills.options import Options
from drills.radios import Radios
from drills.site import Site

Setting = Literal[
    "debian", "embedded", "faked clock", "small disk", "hlr", "two nodes", "test network"
]


@dataclass(frozen=True, slots=True)
class Drill:
    setting: Setting
    fault: Callable[[Site, Radios], str]  # returns what it did
    in_short_form: bool = False
    impaired: float = 0


DRILLS = {
    "kill": Drill("debian", crashes.kill, in_short_form=True),
    "frozen-database": Drill("debian", crashes.freeze, in_short_form=True),
    "lossy-sip": Drill("debian", network.lossy, in_short_form=True, impaired=0.1),
    "slow-clients": Drill("debian", network.dawdle, in_short_form=True),
    "overload": Drill("debian", overload.overload),
    "promotion": Drill("debian", crashes.promote, in_short_form=True),
    "kill-embedded": Drill("embedded", crashes.kill),
    "kill-all": Drill("embedded", crashes.kill_all),
    "kill-gsup": Drill("hlr", ussd.kill),
    "takeover-sip": Drill("two nodes", takeover.sip),
    "takeover-interpreter": Drill("two nodes", takeover.interpreter),
    "takeover-scheduler": Drill("two nodes", takeover.scheduler),
    "takeover-cbsp-server": Drill("two nodes", partial(takeover.cbsp, dialled=False)),
    "takeover-cbsp-client": Drill("two nodes", partial(takeover.cbsp, dialled=True)),
    "takeover-gsup": Drill("two nodes", takeover.gsup),
    "proxy-failover": Drill("two nodes", proxy.cut_database),
    "clock-step": Drill("faked clock", clock.step),
    "flood": Drill("embedded", flood.flood),
    "full-disk": Drill("small disk", disk.fill),
    "redis-partition": Drill("test network", partitions.redis_partition, in_short_form=True),
    "standby-gone": Drill("test network", partitions.standby_gone, in_short_form=True),
    "read-only-database": Drill("test network", partitions.read_only_database, in_short_form=True),
    "random-faults": Drill("test network", random_faults.run),
}


@contextmanager
def running_site(setting: Setting, options: Options) -> Iterator[Site]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="ackcentre-drill-")))
        folder.chmod(0o711)  # under root, PostgreSQL has another account
        if options.logs:
            stack.callback(_keep_logs, folder, options.logs)
        site = Site(folder, stack, options)
        if setting == "small disk":
            stack.enter_context(disk.small_disk(folder))
        elif setting == "faked clock":
            site.use_debian_servers(clock.faked_environment(folder))
        elif setting == "debian":
            site.use_debian_servers({})
        elif setting == "hlr":
            site.use_hlr()
        elif setting == "two nodes":
            site.use_debian_servers({})
            site.use_hlr()
            site.use_two_nodes()
        elif setting == "test network":
            site.use_test_network()
        site.start()
        yield site


def _keep_logs(folder: Path, kept: Path) -> None:
    (kept / folder.name).mkdir(parents=True)
    for log in folder.glob("*/log"):
        shutil.copy(log, kept / folder.name / f"{log.parent.name}.log")
