"""Warnings about studies and separations whose parts are each valid, but may not mean what the user intends."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.calculations.core.models import Caveat
from app.calculations.interference.budget import Emission
from app.calculations.interference.earth_station import EarthStationGain
from app.calculations.propagation.loss import PathModel
from app.calculations.propagation.p452 import ByP452
from app.domain.interference.receiver import Receiver, one_channel_holds
from app.domain.propagation.ends import Whereabouts, share_a_spot

AS_CO_CHANNEL = (
    "Every interferer is counted as if it were co-channel: leave out one that is not, or put the receiver's rejection "
    "of it in `other_loss_db`."
)
ERP_UNUSED = Caveat(code="unused_field", message="`erp_kw` is not used: the power comes from the budget.")
_HARMLESS_GAIN_DBI = 10.0
"""Two gains up to this give P.452 a coupling loss below 0.2 dB."""


def about_path(path: PathModel) -> list[Caveat]:
    """Warnings about fields of a propagation request that mislead when it is used to predict interference."""
    warnings = []
    for name, of_what in (("time_percent", "the time"), ("location_percent", "locations")):
        percent = getattr(path, name, None)
        if percent is not None and percent > 50:
            message = (
                f"With a `{name}` of {percent:g}, the interference is stronger than predicted for {percent:g} % of "
                f"{of_what}. To protect the victim for that share, give {100 - percent:g}."
            )
            warnings.append(Caveat(code="weaker_than_median", message=message))
    if "erp_kw" in path.model_fields_set:
        warnings.append(ERP_UNUSED)
    return warnings


def about_coupling(path: PathModel, emission: Emission) -> list[Caveat]:
    """Warnings for gains in a P.452 request that exceed those of the budget, and so overstate the troposcatter loss."""
    if not isinstance(path, ByP452):
        return []
    warnings = []
    for name in ("tx_gain_dbi", "rx_gain_dbi"):
        in_path = getattr(path, name)
        in_budget = getattr(emission, name)
        if in_budget is not None and in_path > max(in_budget + 1, _HARMLESS_GAIN_DBI):
            message = (
                f"`propagation.{name}` is {in_path:g} dBi, but the level is found with {in_budget:.3g} dBi. P.452's "
                "own gain only adds a coupling loss to troposcatter. Both should be the gain towards the path."
            )
            warnings.append(Caveat(code="gains_differ", message=message))
    return warnings


@dataclass(frozen=True)
class Channel:
    """Where an interferer lies in the spectrum."""

    label: str
    frequency_mhz: float
    bandwidth_hz: float | None


def about_bands(receiver: Receiver, tuned_mhz: float | None, channels: Sequence[Channel]) -> list[Caveat]:
    """Warnings for interferers outside the victim's passband.

    If the victim's frequency is not given, there is one warning when no single passband could hold them all.
    """
    ranges = [receiver.tuning_range_mhz(one.frequency_mhz, one.bandwidth_hz) for one in channels]
    if tuned_mhz is None:
        if one_channel_holds(ranges):
            return []
        frequencies = [one.frequency_mhz for one in channels]
        message = (
            f"The interferers' frequencies run from {min(frequencies):g} to {max(frequencies):g} MHz, and the victim's "
            f"`bandwidth_hz` does not span them. {AS_CO_CHANNEL} Give the victim's `frequency_mhz` to learn which."
        )
        return [Caveat(code="different_bands", message=message)]
    return [
        Caveat(
            code="outside_passband",
            message=f"{one.label}: Its frequency, {one.frequency_mhz:g} MHz, puts it outside the victim's passband at "
            f"{tuned_mhz:g} MHz. {AS_CO_CHANNEL}",
        )
        for one, tuning_range in zip(channels, ranges, strict=True)
        if not one_channel_holds([tuning_range, (tuned_mhz, tuned_mhz)])
    ]


def about_victims(receivers: Sequence[Whereabouts], dishes: Sequence[EarthStationGain]) -> list[Caveat]:
    """A warning if the paths of a study do not end at the same place, antenna height and dish."""
    differences = []
    if not share_a_spot([one.places for one in receivers]):
        differences.append("place")
    same_mast = share_a_spot([one.above_ground for one in receivers])
    if not same_mast or not share_a_spot([one.above_sea for one in receivers]):
        differences.append("antenna height")
    beams = {(dish.azimuth_deg, dish.elevation_deg) for dish in dishes if dish.is_pointed}
    if not all(dish.is_like(dishes[0]) for dish in dishes) or len(beams) > 1:
        differences.append("dish")
    if not differences:
        return []
    message = (
        f"The paths end at different victims: their receivers differ in {' and '.join(differences)}. Their levels are "
        "added all the same. In a study the victim is the receiver of every path; make a study for each victim."
    )
    return [Caveat(code="different_victims", message=message)]
