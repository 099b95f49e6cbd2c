"""The Prometheus registry of this process, and the metrics of the queue and the workers."""

from prometheus_client import CollectorRegistry, Counter, Gauge

REGISTRY = CollectorRegistry()
HEAVY_RUNNING = Gauge("radiorel_heavy_running", "Requests with a slot.", multiprocess_mode="livesum", registry=REGISTRY)
HEAVY_WAITING = Gauge(
    "radiorel_heavy_waiting", "Requests in the queue.", multiprocess_mode="livesum", registry=REGISTRY
)
WORKER_RESTARTS = Counter("radiorel_worker_restarts", "Worker processes replaced.", ["cause"], registry=REGISTRY)
for _cause in ("died", "cancelled", "grown", "overran"):
    WORKER_RESTARTS.labels(_cause)  # A series that begins at 1 shows no increase.
