"""What Prometheus reads. Every figure comes from the database, so all processes agree."""

from collections.abc import Iterator

from django.db.models import Count
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from acknowledgement_centre.confirmations.models import Message, Pending
from acknowledgement_centre.health import status


class Figures(Collector):
    def collect(self) -> Iterator[Metric]:
        up = GaugeMetricFamily("ackcentre_part_up", "1 if the part works.", labels=["part"])
        for part, state in status.parts().items():
            up.add_metric([part], state == status.OK)
        yield up

        ages = GaugeMetricFamily(
            "ackcentre_heartbeat_age_seconds", "Time since the last heartbeat.", labels=["part"]
        )
        for role, age in status.ages_since_start().items():
            ages.add_metric([role], age)
        yield ages

        stored = CounterMetricFamily(
            "ackcentre_messages", "Messages stored.", labels=["transport", "answer"]
        )
        for *labels, count in Message.objects.values_list("transport", "answer").annotate(
            count=Count("*")
        ):
            stored.add_metric(labels, count)
        yield stored

        yield GaugeMetricFamily(
            "ackcentre_pending_messages",
            "Messages that await the interpreter.",
            value=Pending.objects.count(),
        )
