"""A hop as its planner knows it: two stations, their equipment, the climate and the interferers."""

import math
from collections.abc import Iterator
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.input_checks import input_check
from app.calculations.core.models import Caveat
from app.calculations.core.quantities import Bandwidth, Name
from app.calculations.core.rules import one_of, unused
from app.calculations.core.work import Work, total
from app.calculations.degradation.budget import BudgetRequest
from app.calculations.degradation.hop.parts import (
    HopCrossPolar,
    HopDiversity,
    HopSignature,
    InterferingLink,
    SteadyInterferer,
)
from app.calculations.degradation.hop.sources import WithSources
from app.calculations.interference.registers import links
from app.calculations.interference.registers.antennas import WithAntennas
from app.calculations.interference.registers.link_columns import columns_of
from app.calculations.interference.registers.links import LinkFields
from app.calculations.interference.registers.masks import WithMasks, narrow_mask_caveats
from app.calculations.interference.registers.millimetre import WithMillimetrePaths
from app.calculations.interference.registers.terrain import OverTerrain
from app.calculations.propagation.common.fading import DN75_TEXT, LOG_K_TEXT, RAIN_RATE_TEXT, Dn75, LogK, RainRate
from app.calculations.propagation.p530.rain import EXTRAPOLATE_RAIN_TEXT
from app.calculations.propagation.terrain.profile import RX_PLACE, TX_PLACE, Placed, Terrain, TerrainSource
from app.calculations.shared.antenna import aperture_efficiency
from app.calculations.shared.noise import above_thermal_db
from app.calculations.shared.place import ALLOWANCE_NOT_IN_KM, ON_A_MAST, RxPlace, TxPlace
from app.calculations.shared.power import WithPower
from app.domain.availability.degradation import Objective
from app.domain.errors import InputError, located
from app.domain.interference.coupling import sight
from app.domain.interference.links import Polarization, position_km
from app.domain.interference.misplacement import CORRECTIONS, Cover
from app.domain.propagation.p530.clearance import MEDIAN_K

_MAX_THRESHOLD_C_OVER_N_DB = 45.0
_REACH_KM = 400.0
"""As far as a screening looks by default."""


class HopRequest(WithSources, RxPlace, TxPlace, WithPower, WithAntennas, WithMasks, WithMillimetrePaths, BudgetRequest):
    """One direction of a line-of-sight hop. Its stations have the fields of a link in a register."""

    frequency_mhz: float = Field(ge=300, le=100_000, description="Centre frequency, f.")
    bandwidth_hz: Bandwidth | None = Field(default=None, description="Bandwidth of the receiver.")
    emission_designator: Name | None = Field(
        default=None, description="Emission designator, such as `30M0D7W`, in place of `bandwidth_hz`."
    )
    polarization: Polarization = Field(
        description="Polarisation of the hop. Rain attenuation is higher for horizontal polarisation."
    )
    eirp_dbw: links.Level | None = Field(default=None, description="The e.i.r.p. in the main beam, after any feeder.")
    tx_power_dbw: links.Level | None = Field(
        default=None, description="Transmitter output power, in place of `eirp_dbw`. 30 dBm is 0 dBW."
    )
    tx_ground_m: links.Ground | None = Field(
        default=None, description="Height of the transmitting site above sea level; by default that of the profile."
    )
    tx_height_m: Annotated[links.Height, ON_A_MAST] = Field(
        description="Height of the transmitting antenna above the ground."
    )
    tx_gain_dbi: links.Gain = Field(description="Gain of the transmitting antenna.")
    tx_diameter_m: links.Diameter | None = Field(
        default=None, description="Diameter of the transmitting dish. It is only checked against the gain."
    )
    tx_feeder_loss_db: links.FeederLoss | None = Field(
        default=None,
        description="Loss of the transmitting feeder. It is subtracted from `tx_power_dbw`, not `eirp_dbw`.",
    )
    rx_ground_m: links.Ground | None = Field(
        default=None, description="Height of the receiving site above sea level; by default that of the profile."
    )
    rx_height_m: Annotated[links.Height, ON_A_MAST] = Field(
        description="Height of the receiving antenna above the ground."
    )
    rx_gain_dbi: links.Gain = Field(description="Gain of the receiving antenna.")
    rx_diameter_m: links.Diameter | None = Field(
        default=None, description="Diameter of the receiving dish, for its pattern; by default from the gain."
    )
    rx_pattern: links.PatternLabel | None = Field(
        default=None,
        description="The receiving antenna's pattern, if not `pattern`: a reference pattern, or one of `antennas`.",
    )
    rx_feeder_loss_db: links.FeederLoss | None = Field(
        default=None, description="Loss of the receiving feeder; by default none."
    )
    noise_figure_db: links.NoiseFigure = Field(description="The receiver's noise figure.")
    threshold_dbw: float | None = Field(
        default=None,
        ge=-200,
        le=0,
        description="The level at the receiver input below which seconds are severely errored. -70 dBm is -100 dBW.",
    )
    required_c_over_n_db: float | None = Field(
        default=None,
        ge=-10,
        le=80,
        description="C/N below which seconds are severely errored, in place of `threshold_dbw`.",
    )
    diversity: HopDiversity | None = Field(default=None, description="Protection against multipath; by default none.")
    signature: HopSignature | None = Field(
        default=None,
        description="The receiver's signature, for selective fading. Without one, the hop must also pass with a "
        "pessimistic signature.",
    )
    non_minimum_phase_signature: HopSignature | None = Field(
        default=None, description="The signature for non-minimum-phase fades, if it differs from `signature`."
    )
    cross_polar: HopCrossPolar | None = Field(
        default=None, description="For a hop that uses both polarisations of its channel; by default it uses one."
    )

    profile: Terrain | None = Field(
        default=None, description="The terrain from the transmitter to the receiver; by default the installed terrain."
    )
    k_factor: float | None = Field(
        default=None, ge=0.3, le=10, description="Median effective Earth-radius factor, k; by default 4/3."
    )
    low_k_factor: float | None = Field(
        default=None,
        ge=0.1,
        le=10,
        description="The low k: the effective Earth-radius factor that is exceeded for 99.9 % of the worst month, ke. "
        "By default it comes from P.530 equation 4.",
    )
    min_clearance_ratio: float = Field(
        default=1.0, ge=0, le=10, description="Clearance that is required at the median k, in first Fresnel radii."
    )
    min_low_k_clearance_ratio: float = Field(
        default=0.3,
        ge=0,
        le=10,
        description="Clearance that is required at the low k. P.530 § 2.2.2.1 has 0.3 for extended obstacles, 0 for a "
        "single one, and 0.6 for tropical paths of over 30 km. Unless this is given, such a path needs 0.6.",
    )
    obstacle_uncertainty_m: Annotated[float, ALLOWANCE_NOT_IN_KM] = Field(
        default=0,
        ge=0,
        le=100,
        description="How much higher than the profile any obstacle may be. It is subtracted from the clearance, as "
        "P.530 § 2.2.2.1 advises above about 13 GHz.",
    )
    log_k: LogK | None = Field(default=None, description=LOG_K_TEXT)
    dn75: Dn75 | None = Field(default=None, description=DN75_TEXT)
    rain_rate_mm_h: RainRate | None = Field(default=None, description=RAIN_RATE_TEXT)
    extrapolate_rain: bool = Field(default=False, description=EXTRAPOLATE_RAIN_TEXT)
    water_vapour_g_m3: float = Field(
        default=7.5, ge=0, le=40, description="Density of water vapour, ρ. The default is the standard atmosphere's."
    )

    esr_per_sesr: float | None = Field(
        default=None, ge=1, le=1e6, description="Your equipment's ESR over its SESR. Without it, ESR is not assessed."
    )
    bber_per_sesr: float | None = Field(
        default=None, gt=0, le=1e6, description="Your equipment's BBER over its SESR. Without it, BBER is not assessed."
    )
    interferers: list[SteadyInterferer] = Field(
        default_factory=list, max_length=1000, description="Interferers that are given by their I/N."
    )
    interfering_links: list[InterferingLink] = Field(
        default_factory=list, max_length=1000, description="Interferers whose I/N follows from their stations."
    )
    interference_propagation: OverTerrain | None = Field(
        default=None,
        description="P.452 for the paths from `interfering_links`. By default they are in free space.",
    )

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        self.link().check_complete()
        one_of(self, "threshold_dbw", "required_c_over_n_db")
        if self.signature is None:
            unused(self, ["non_minimum_phase_signature"], "without signature")
        if self.low_k_factor is not None and self.low_k_factor > self.median_k:
            raise InputError(f"low_k_factor must not exceed the median k-factor, {self.median_k:.4g}.", "low_k_factor")
        if self.rx_diameter_m is not None:
            efficiency = aperture_efficiency(self.rx_gain_dbi, self.rx_diameter_m, self.frequency_mhz)
            if efficiency > 1:
                max_dbi = self.rx_gain_dbi - 10 * math.log10(efficiency)
                message = (
                    f"With an rx_diameter_m of {self.rx_diameter_m:g}, the gain is at most {max_dbi:.1f} dBi. Correct "
                    "the gain or the diameter."
                )
                raise InputError(message, "rx_gain_dbi", code="conflicting_fields")
        if self.objectives.get("unavailability_ratio", 0) > 0.5:  # An availability was given in its place.
            message = (
                "unavailability_ratio is the fraction of time that may be lost. For an availability of 99.99 %, write "
                "0.0001."
            )
            raise InputError(message, "objectives", "unavailability_ratio", code="out_of_range")
        for objective in ("esr", "bber"):
            if objective not in self.objectives:
                unused(self, [f"{objective}_per_sesr"], f"without an objective for {objective}")
        for field in ("interferers", "interfering_links"):
            for index, source in enumerate(getattr(self, field)):
                with located(field, index):
                    self.check_share(source.share, source.category)
        return self

    @input_check
    def _is_plausible(self) -> Iterator[Caveat]:
        return self.link().suspected_errors(is_planned=True)

    @input_check
    def _filter_is_wide_enough(self) -> Iterator[Caveat]:
        """Interfering links check it with their own masks."""
        if self.sources and not self.interfering_links:
            yield from narrow_mask_caveats("receiver_table", self.receiver_table, self.link().width_hz)

    @input_check
    def _threshold_is_plausible(self) -> Iterator[Caveat]:
        if self.threshold_dbw is None:
            return
        c_over_n_db = self.threshold_c_over_n_db
        if not 0 <= c_over_n_db <= _MAX_THRESHOLD_C_OVER_N_DB:
            message = (
                f"The threshold is at a C/N of {c_over_n_db:.1f} dB, which is unusual. Check that it is in dBW, not "
                "dBm, and check the bandwidth and the noise figure."
            )
            caveat = Caveat(code="unusual_threshold", message=message, location="threshold_dbw")
            # A threshold that is too high only reduces the margin, so it cannot make the hop pass.
            yield caveat if c_over_n_db < 0 else caveat.advisory()

    @input_check
    def _interferers_are_near(self) -> Iterator[Caveat]:
        """An interfering link that is far away only because of a wrong sign or swapped coordinates."""
        if not self.interfering_links:
            return
        receiver = Cover(position_km(np.array([self.rx_latitude_deg]), np.array([self.rx_longitude_deg])))
        latitude_deg = np.array([link.tx_latitude_deg for link in self.interfering_links])
        longitude_deg = np.array([link.tx_longitude_deg for link in self.interfering_links])
        if (found := receiver.misplacement(latitude_deg, longitude_deg, _REACH_KM)) is not None:
            message = (
                f"The transmitter of {self.interfering_links[found.station].id} is {found.distance_km:,.0f} km from "
                f"the hop's receiver. With {CORRECTIONS[found.error]}, it would be "
                f"{found.corrected_distance_km:,.0f} km away. Check its coordinates."
            )
            yield Caveat(code="far_from_hop", message=message).within("interfering_links", int(found.station))

    @property
    def median_k(self) -> float:
        """The median effective Earth-radius factor."""
        return MEDIAN_K if self.k_factor is None else self.k_factor

    @property
    def bandwidth_mhz(self) -> float:
        """The bandwidth, as given or from the emission designator."""
        return self.link().width_hz / 1e6

    @property
    def threshold_c_over_n_db(self) -> float:
        """The C/N at the threshold, as given or from the threshold's level."""
        if self.threshold_dbw is None:
            return self.required_c_over_n_db or 0.0
        return above_thermal_db(self.threshold_dbw, 1e6 * self.bandwidth_mhz) - self.noise_figure_db

    def link(self, tx_ground_m: float = 0.0, rx_ground_m: float = 0.0) -> LinkFields:
        """The hop as a link of a register. Its ground may come from the profile, so the checks do without it."""
        given = {name: value for name, value in self if name in LinkFields.model_fields and value is not None}
        given |= {"tx_ground_m": tx_ground_m, "rx_ground_m": rx_ground_m}
        return LinkFields.model_construct(**given)

    def placed(self) -> Placed:
        """Where the path lies."""
        return Placed(**{name: getattr(self, name) for name in (*TX_PLACE, *RX_PLACE)})

    def terrain(self) -> Terrain:
        """The profile as given, or the installed terrain."""
        return TerrainSource(source="terrain") if self.profile is None else self.profile

    def per_sesr(self) -> dict[Objective, float]:
        """The ratio to the SESR of each measure of error performance that has one."""
        ratios: dict[Objective, float | None] = {"sesr": 1.0, "esr": self.esr_per_sesr, "bber": self.bber_per_sesr}
        return {name: ratio for name, ratio in ratios.items() if ratio is not None}

    def work(self) -> Work:
        points = self.placed().point_count(self.terrain())
        if self.interference_propagation is not None and self.interfering_links:
            receiver = columns_of([self.link()]).rx
            distance_km = sight(columns_of(self.interfering_links).tx, receiver).distance_km
            points += self.interference_propagation.point_count(distance_km)
        return dict(total([{"path_points": points}, self.work_at(self.rx_latitude_deg, self.rx_longitude_deg)]))
