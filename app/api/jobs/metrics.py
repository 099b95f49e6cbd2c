"""The job store's metrics. They are read at each scrape, so every process that shares the store gives the same."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from app.api.jobs.runner import has_store
from app.domain.errors import RefusalError
from app.execution.jobs import job_store
from app.execution.jobs.records import STATUSES

WAIT_S = 2.0
_thread = ThreadPoolExecutor(1)
"""A database that hangs holds this thread alone, however many scrapes come."""


class JobMetrics(Collector):
    """While the store does not answer, they say only that."""

    def collect(self) -> Iterator[GaugeMetricFamily]:
        """The present values."""
        reading = _thread.submit(_read)
        try:
            yield from reading.result(WAIT_S)
            is_up = True
        except (TimeoutError, RefusalError):
            reading.cancel()
            is_up = False
        yield GaugeMetricFamily("radiorel_job_store_up", "Whether the job store has answered.", is_up)


def _read() -> list[GaugeMetricFamily]:
    """A store that nobody has used is empty, and is not created for this."""
    counts, (size, wait_s) = (job_store().counts(), job_store().backlog()) if has_store() else ({}, (0, 0.0))
    jobs = GaugeMetricFamily("radiorel_jobs", "Jobs in the store.", labels=["status"])
    for status in STATUSES:
        jobs.add_metric([status], counts.get(status, 0))
    return [
        jobs,
        GaugeMetricFamily("radiorel_jobs_bytes", "Bytes of the jobs' requests and results.", size),
        GaugeMetricFamily("radiorel_jobs_oldest_waiting_seconds", "Age of the oldest job that is not running.", wait_s),
    ]
