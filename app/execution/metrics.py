"""The Prometheus registry of this process, and the metrics of the queue, the workers and the jobs."""

from prometheus_client import CollectorRegistry, Counter, Gauge

REGISTRY = CollectorRegistry()
HEAVY_RUNNING = Gauge("radiorel_heavy_running", "Requests with a slot.", multiprocess_mode="livesum", registry=REGISTRY)
HEAVY_WAITING = Gauge(
    "radiorel_heavy_waiting", "Requests in the queue.", multiprocess_mode="livesum", registry=REGISTRY
)
WORKER_RESTARTS = Counter("radiorel_worker_restarts", "Worker processes replaced.", ["cause"], registry=REGISTRY)
JOBS_FINISHED = Counter("radiorel_jobs_finished", "Jobs that have ended here.", ["status"], registry=REGISTRY)
PROCESSES = Gauge("radiorel_processes", "Processes.", ["role"], multiprocess_mode="livesum", registry=REGISTRY)
MEMORY = Gauge(
    "radiorel_resident_memory_bytes", "Resident memory.", ["role"], multiprocess_mode="livesum", registry=REGISTRY
)


def start_counters() -> None:
    """Start each series at 0 in a serving process, since one that begins at 1 shows no increase."""
    for cause in ("died", "cancelled", "grown", "overran"):
        WORKER_RESTARTS.labels(cause)
    for status in ("successful", "failed", "dismissed"):
        JOBS_FINISHED.labels(status)
