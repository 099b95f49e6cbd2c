"""Example requests with measurements."""

from typing import Any

MINUTE = {"period_start": "2025-03-01T00:00:00Z", "period_end": "2025-03-01T00:01:00Z"}
EXAMPLES: dict[str, dict[str, Any]] = {
    "A fade of 15 s": MINUTE
    | {
        "sample_interval_s": 5,
        "samples": [
            {"time": f"2025-03-01T00:00:{second:02}Z", "ber": 0.04 if 20 <= second < 35 else 1e-5}
            for second in range(0, 60, 5)
        ],
    },
    "Your own limit on Es/N0, in columns": MINUTE
    | {
        "sample_interval_s": 10,
        "limits": [{"name": "esn0_db", "min": 4.5}],
        "series": {
            "start": MINUTE["period_start"],
            "count": 6,
            "columns": [{"name": "esn0_db", "values": [8.1, 3.2, 2.9, 7.4, 8.0, 8.2]}],
        },
    },
    "Two hours of downtime and coverage": {
        "period_start": "2025-03-01T00:00:00Z",
        "period_end": "2025-03-01T02:00:00Z",
        "sample_interval_s": 3600,
        "samples": [
            {"time": "2025-03-01T00:00:00Z", "downtime_percent": 2.5, "coverage_percent": 100},
            {"time": "2025-03-01T01:00:00Z", "downtime_percent": 0, "coverage_percent": 95},
        ],
    },
}
