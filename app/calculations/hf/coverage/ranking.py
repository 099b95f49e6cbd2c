"""The test points of a coverage, best served first."""

import numpy as np

from app.calculations.core.columns import rounded
from app.calculations.hf.coverage.chunks import AT_LOW_END, RECEPTION, AreaService, Chunk
from app.calculations.hf.coverage.reply import PointService, RankedPoint
from app.domain.arrays import Array
from app.domain.propagation.hf.ranking import best_first


def ranking(service: AreaService, whole: Chunk) -> list[RankedPoint]:
    """An entry for each point. They are judged by the three decimals that the reply shows."""
    served = _served(service, whole.reception)
    spaced = _served(service, whole.spaced) if whole.spaced else None
    deciding = served if spaced is None else spaced
    mean = np.array([one.supported_mean_reception_reliability_percent for one in deciding])
    mean_low = np.array([one.supported_mean_reception_reliability_low_percent for one in deciding])
    mean_snr_db = rounded(whole.for_ranking["snr_db"].mean(axis=0), 3)
    distance_km = rounded(whole.for_ranking["distance_km"], 3)
    return [
        RankedPoint(
            rank=rank,
            name=None if whole.names is None else whole.names[point],
            point_index=point,
            latitude_deg=whole.points.lat[point],
            longitude_deg=whole.points.lon[point],
            distance_km=distance_km[point],
            **dict(served[point]),
            spaced=None if spaced is None else spaced[point],
            mean_best_snr_db=mean_snr_db[point],
        )
        for rank, point in enumerate(best_first(mean, mean_low, mean_snr_db).tolist(), start=1)
    ]


def _served(service: AreaService, reception: dict[str, Array]) -> list[PointService]:
    percent = rounded(reception[f"supported_{RECEPTION}"], 3)
    mean = rounded(percent.mean(axis=0), 3)
    mean_low = rounded(reception[f"supported_{AT_LOW_END}"].mean(axis=0), 3)
    return [
        PointService(
            supported_mean_reception_reliability_percent=mean[point],
            supported_mean_reception_reliability_low_percent=mean_low[point],
            supported_worst_reception_reliability_percent=hourly.min(),
            worst_hour_utc=service.hours_utc[hourly.argmin()],
            served_hour_count=np.count_nonzero(hourly >= service.time_percent),
        )
        for point, hourly in enumerate(percent.T)
    ]
