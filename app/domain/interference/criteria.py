"""Examples of interference protection criteria (Handbook Table 4.3-1)."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

Quantity: TypeAlias = Literal["interference_dbw", "i_over_n_db", "c_over_i_db", "c_over_n_plus_i_db"]
Scope: TypeAlias = Literal["single", "aggregate", "unstated"]


@dataclass(frozen=True)
class Criterion:
    """A ceiling on I or I/N, or a floor under C/I or C/(N+I)."""

    quantity: Quantity
    limit: float
    scope: Scope = "unstated"
    reference_bandwidth_hz: float | None = None
    peak: bool = False

    @property
    def bound(self) -> Literal["min", "max"]:
        """Whether the limit is a floor or a ceiling."""
        return "min" if self.quantity.startswith("c_") else "max"


@dataclass(frozen=True)
class Row:
    """A criterion with whom it protects and where it comes from."""

    service: str
    condition: str
    reference: str
    criterion: Criterion


def _i(limit: float, scope: Scope = "unstated", per_hz: float | None = None) -> Criterion:
    return Criterion("interference_dbw", limit, scope, per_hz)


def _i_n(limit: float, scope: Scope = "unstated", peak: bool = False) -> Criterion:
    return Criterion("i_over_n_db", limit, scope, peak=peak)


def _c_i(limit: float, scope: Scope = "unstated") -> Criterion:
    return Criterion("c_over_i_db", limit, scope)


_FSS = "Fixed-satellite"
_BSS = "Broadcasting-satellite"
_GSO = "Mobile-satellite, GSO"
_NGSO = "Mobile-satellite, non-GSO"
_AMSS = "Aeronautical mobile-satellite"
_NEAR = "Space research, near Earth"
_DEEP = "Space research, deep space"
_SRS = "Space research, 37 and 40 GHz"
_UP = "Earth to space"
_DOWN = "Space to Earth"

# fmt: off
CATALOGUE: dict[str, Row] = {
    "fixed": Row("Fixed", "Other than from radars", "F.1334", _i_n(-6)),
    "fixed-radar-land": Row("Fixed", "From fixed and transportable land radars", "F.1190", _i_n(0, peak=True)),
    "fixed-radar-mobile": Row("Fixed", "From maritime and land mobile radars", "F.1190", _i_n(10, peak=True)),
    "fss-single": Row(_FSS, "", "S.735, S.1323, S.1432", _i_n(-12, "single")),
    "fss-30a-aggregate": Row(_FSS, "Regions 1 and 3", "RR Appendix 30A", _c_i(27, "aggregate")),
    "fss-30b-uplink-single": Row(_FSS, _UP, "RR Appendix 30B", _c_i(30, "single")),
    "fss-30b-downlink-single": Row(_FSS, _DOWN, "RR Appendix 30B", _c_i(26.65, "single")),
    "fss-30b-aggregate": Row(_FSS, "Uplink and downlink together", "RR Appendix 30B", _c_i(21, "aggregate")),
    "radiodetermination-2700-2900": Row("Radiodetermination", "2700 to 2900 MHz", "M.1464", _i_n(-10)),
    "radiodetermination": Row("Radiodetermination", "All other bands", "M.1461", _i_n(-6)),
    "bss-regions-1-3": Row(_BSS, "Regions 1 and 3", "RR Appendix 30", _c_i(21, "aggregate")),
    "bss-region-2": Row(_BSS, "Region 2", "RR Appendix 30", _c_i(28, "aggregate")),
    "broadcasting-unallocated": Row("Broadcasting", "Without an allocation: 1 % of the noise", "BT.1895", _i_n(-20)),
    "broadcasting-co-primary": Row("Broadcasting", "Co-primary services: 10 % of the noise", "BT.1895", _i_n(-10)),
    "land-mobile-indoor": Row("Land mobile", "Indoors", "M.687", _i(-117, "aggregate")),
    "land-mobile-outdoor": Row("Land mobile", "Outdoors", "M.687", _i(-119, "aggregate")),
    "mss-gso-aggregate": Row(_GSO, "", "M.1183", _i_n(-7, "aggregate")),
    "mss-gso-single": Row(_GSO, "", "M.1183", _i_n(-12, "single")),
    "mss-ngso-aggregate": Row(_NGSO, "", "M.1231, M.1232", _i(-142.1, "aggregate")),
    "mss-ngso-single-space": Row(_NGSO, "From a space station", "M.1231, M.1232", _i(-146.2, "single")),
    "mss-ngso-single-terrestrial": Row(_NGSO, "From a terrestrial station", "M.1231, M.1232", _i(-147.3, "single")),
    "amss-aggregate": Row(_AMSS, "", "M.1234", _i_n(-7, "aggregate")),
    "amss-single": Row(_AMSS, "", "M.1234", _i_n(-12, "single")),
    "near-earth-downlink-1-20-ghz": Row(_NEAR, f"{_DOWN}, 1 to 20 GHz", "SA.609", _i(-216, per_hz=1)),
    "near-earth-downlink-above-20-ghz": Row(_NEAR, f"{_DOWN}, above 20 GHz", "SA.609", _i(-156, per_hz=1e6)),
    "near-earth-uplink": Row(_NEAR, _UP, "SA.609", _i(-177, per_hz=1e3)),
    **{
        f"deep-space-downlink-{ghz}-ghz": Row(_DEEP, f"{_DOWN}, near {ghz} GHz", "SA.1157", _i(limit, per_hz=1))
        for ghz, limit in ((2, -222), (8, -221), (13, -220), (32, -217))
    },
    **{
        f"deep-space-uplink-{ghz}-ghz": Row(_DEEP, f"{_UP}, near {ghz} GHz", "SA.1157", _i(limit, per_hz=20))
        for ghz, limit in ((2, -193), (7, -190), (17, -186), (34, -183))
    },
    "space-research-37-40-ghz-downlink": Row(_SRS, _DOWN, "SA.1396", _i_n(-6)),
    "space-research-37-40-ghz-uplink": Row(_SRS, _UP, "SA.1396", _i_n(0)),
    "data-relay": Row("Data relay satellite", "Outside S band", "SA.1155", _i(-178)),
    "data-relay-s-band": Row("Data relay satellite", "In S band", "SA.1274", _i(-181)),
    "space-operation-downlink": Row("Space operation", _DOWN, "SA.363", _i(-184)),
    "space-operation-uplink": Row("Space operation", _UP, "SA.363", _c_i(20)),
}
# fmt: on

# The bands that the table's conditions name. "Near" a frequency is taken as within a fifth of it.
_BANDS_MHZ: dict[str, list[tuple[float, float]]] = {
    "radiodetermination-2700-2900": [(2700, 2900)],
    "radiodetermination": [(0, 2700), (2900, math.inf)],
    "near-earth-downlink-1-20-ghz": [(1000, 20_000)],
    "near-earth-downlink-above-20-ghz": [(20_000, math.inf)],
    **{f"deep-space-downlink-{ghz}-ghz": [(800 * ghz, 1200 * ghz)] for ghz in (2, 8, 13, 32)},
    **{f"deep-space-uplink-{ghz}-ghz": [(800 * ghz, 1200 * ghz)] for ghz in (2, 7, 17, 34)},
    "space-research-37-40-ghz-downlink": [(37_000, 40_500)],
    "space-research-37-40-ghz-uplink": [(37_000, 40_500)],
    "data-relay": [(0, 2000), (4000, math.inf)],
    "data-relay-s-band": [(2000, 4000)],
}
_FAMILIES = ("radiodetermination", "near-earth-downlink", "deep-space-downlink", "deep-space-uplink", "data-relay")
"""How the ids start of rows that differ only in their band."""


def stricter_in_band_db(name: str, frequency_mhz: float) -> float:
    """By how much the row for a frequency is stricter than a row that protects the same receivers in another band."""
    family = next((one for one in _FAMILIES if name.startswith(one)), None)
    if family is None or holds_at(name, frequency_mhz):
        return 0.0
    in_band = [other for other in CATALOGUE if other.startswith(family) and holds_at(other, frequency_mhz)]
    return max([0.0, *(_limit_per_hz(name) - _limit_per_hz(other) for other in in_band)])


def _limit_per_hz(name: str) -> float:
    criterion = CATALOGUE[name].criterion
    return criterion.limit - 10 * math.log10(criterion.reference_bandwidth_hz or 1)


def holds_at(name: str, frequency_mhz: float) -> bool:
    """Whether a row of the table is meant for a frequency."""
    return name not in _BANDS_MHZ or any(low <= frequency_mhz <= high for low, high in _BANDS_MHZ[name])
