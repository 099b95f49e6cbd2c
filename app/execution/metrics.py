"""The Prometheus registry of this process, and the gauges of the queue."""

from prometheus_client import CollectorRegistry, Gauge

REGISTRY = CollectorRegistry()
HEAVY_RUNNING = Gauge("radiorel_heavy_running", "Requests in a worker.", multiprocess_mode="livesum", registry=REGISTRY)
HEAVY_WAITING = Gauge(
    "radiorel_heavy_waiting", "Requests in the queue.", multiprocess_mode="livesum", registry=REGISTRY
)
