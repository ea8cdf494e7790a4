"""What Prometheus reads. Every figure comes from the database, so all processes agree."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from acknowledgement_centre.health import problems, status
from acknowledgement_centre.health.readings import message_counts, snapshot

# A counter that first appears at 40 has not increased, so an alert would miss the first burst.
_NO_MESSAGES = dict.fromkeys(product(("sip-udp", "sip-tcp", "http", "file"), ("ACK", "NACK-2")), 0)


class Figures(Collector):
    def collect(self) -> Iterator[Metric]:
        now = snapshot.take()
        stored = CounterMetricFamily(
            "ackcentre_messages", "Messages stored.", labels=["transport", "answer"]
        )
        counts = {(way, answer): count for way, answer, count in message_counts.totals()}
        for labels, count in (_NO_MESSAGES | counts).items():
            stored.add_metric(labels, count)
        yield stored
        mirrored = CounterMetricFamily(
            "ackcentre_hep_packets", "Mirrored packets.", labels=["fate"]
        )
        for each in now.mirrored:
            mirrored.add_metric([each.fate], each.count)
        yield mirrored

        for name, meaning, value in (
            ("pending_messages", "Messages that await the interpreter.", now.pending),
            ("interpreter_lag_seconds", "Age of the oldest of them.", now.interpreter_lag),
            ("sealing_lag_seconds", "Age of the oldest unsealed message.", now.sealing_lag),
            ("synchronous_standbys", "Standbys that confirm commits.", now.standbys),
            ("synchronous_standbys_required", "Standbys a commit needs.", now.standbys_required),
        ):
            yield _gauge(name, meaning, [], [(value,)])

        up = [(part, state == status.OK) for part, state in now.parts.items()]
        yield _gauge("part_up", "1 if the part works.", ["part"], up)
        ages = status.ages_since_start().items()
        yield _gauge("heartbeat_age_seconds", "Time since the last heartbeat.", ["part"], ages)
        found = Counter(problem.kind for problem in problems.found(now))
        kinds = (dict.fromkeys(problems.KINDS, 0) | found).items()
        yield _gauge("problems", "Problems on the status page.", ["kind"], kinds)
        yield from _of_nodes(now)
        yield from _of_switches(now)
        yield from _of_feeds(now)
        yield from _of_deliveries(now)
        stamping = [(not now.authority.fault,)] if now.authority else []
        yield _gauge("timestamp_authority_up", "0 if it gives no good token.", [], stamping)


def _of_nodes(now: snapshot.Readings) -> Iterator[Metric]:
    stopped = [
        (node.name, process.role, process.state == "stopped")
        for node in now.nodes
        for process in node.processes
    ]
    yield _gauge("process_stopped", "1 if it stopped on this node.", ["node", "part"], stopped)
    for field, unit, meaning in (
        ("clock_offset", "seconds", "How far the node's clock is ahead of the database's."),
        ("disk_free", "bytes", "Free space where the node's data folder lies."),
        ("disk_size", "bytes", "The size of that file system."),
    ):
        values = [(node.name, getattr(node, field)) for node in now.nodes]
        yield _gauge(f"{field}_{unit}", meaning, ["node"], values)


def _of_switches(now: snapshot.Readings) -> Iterator[Metric]:
    ages = [(switch.host, switch.age) for switch in now.switches]
    yield _gauge("switch_age_seconds", "Time since the switch was heard.", ["switch"], ages)
    silent = [(switch.host, switch.silent) for switch in now.switches if switch.watched]
    yield _gauge("switch_silent", "1 if a watched switch is silent.", ["switch"], silent)
    heard = {switch.host: 0 for switch in now.switches}
    misread = (heard | {each.switch: 1 for each in now.misread}).items()
    yield _gauge("switch_unreadable", "1 if most of its messages are.", ["switch"], misread)


def _of_feeds(now: snapshot.Readings) -> Iterator[Metric]:
    up = [(feed.name, not feed.is_down) for feed in now.feeds]
    yield _gauge("feed_up", "0 if the position feed is silent or stale.", ["feed"], up)
    for field, name, meaning in (
        ("answer_age", "answer_age_seconds", "Time since the feed gave something readable."),
        ("position_age", "position_age_seconds", "Age of the feed's newest position."),
        ("positions", "positions", "Positions in the feed's last answer."),
        ("skipped", "skipped_items", "Items of that answer that were of no use."),
    ):
        values = [(feed.name, getattr(feed, field)) for feed in now.feeds]
        yield _gauge(f"feed_{name}", meaning, ["feed"], values)


def _of_deliveries(now: snapshot.Readings) -> Iterator[Metric]:
    up = [(channel.name, not channel.is_failing) for channel in now.alarm_channels]
    yield _gauge("alarm_channel_up", "0 if alarms are not going out.", ["channel"], up)
    unsent = [(channel.name, channel.unsent) for channel in now.alarm_channels]
    yield _gauge("alarms_unsent", "Alarms that wait to be sent.", ["channel"], unsent)
    up = [(name, reach.connected) for name, reach in now.bscs.items()]
    yield _gauge("bsc_up", "1 if the BSC is connected.", ["bsc"], up)
    up = [(run.name, not run.is_failing) for run in now.tasks]
    yield _gauge("task_up", "0 if the scheduled task fails or is late.", ["task"], up)


def _gauge(name: str, meaning: str, labels: list[str], rows: Iterable[tuple[Any, ...]]) -> Metric:
    """Each row holds the labels and then the value. What is unknown is left out."""
    gauge = GaugeMetricFamily(f"ackcentre_{name}", meaning, labels=labels)
    for *names, value in rows:
        if value is not None:
            gauge.add_metric(names, value)
    return gauge
