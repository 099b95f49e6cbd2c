"""The modes of paths up to 9000 km, and their field strengths (P.533-14 §§ 4 and 5.2)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from app.domain.arrays import Array, Bools, Ints, zero_unless
from app.domain.propagation.hf.absorption import mean_absorption_term, penetration_distances_km
from app.domain.propagation.hf.antennas.patterns import Aimed
from app.domain.propagation.hf.auroral_loss import LONG_HOP_KM, auroral_loss_db
from app.domain.propagation.hf.basic_muf import (
    E_HEIGHT_KM,
    LONGEST_E_PATH_KM,
    MAX_E_HOPS,
    MAX_F2_HOPS,
    ControlPoints,
    ModeStructure,
)
from app.domain.propagation.hf.geometry import Courses, Paths, elevation, incidence_cosine, on_paths, slant_range_km
from app.domain.propagation.hf.reflection_height import ReflectionHeights
from app.domain.propagation.hf.sky import Sky
from app.domain.propagation.hf.weak_modes import Strongest

OTHER_LOSS_DB = 9.14  # Lz
GROUND_REFLECTION_DB = 2
Detail = Literal["sum", "modes", "delays"]
"""How much is wanted of the modes. For `sum`, those too weak to add to the sum are left out. `modes` gives the level of
each, and `delays` the height for its delay too."""


@dataclass(frozen=True)
class Mode:
    """One mode on the first `count` paths. Those beyond are too long for it."""

    layer: Literal["E", "F2"]
    hops: int
    count: int
    exists: Bools
    """By hour and path."""
    basic_muf_mhz: Array
    screening_mhz: Array
    """The E-layer screening frequency, fs; 0 where there is no screening."""
    height_km: Array
    """The height for delay. F2 modes beyond 4000 km have that of equation 2 unless delays are asked for."""
    elevation: Array
    slant_range_km: Array
    absorption_db: Array
    above_muf_db: Array
    auroral_db: Array
    loss_db: Array
    tx_gain_dbi: Array
    rx_gain_dbi: Array
    field_db: Array
    """The field strength, Ew, in dB(µV/m) for 1 kW; -inf where the mode does not exist or is screened."""


class ShortPaths:
    """Works out the modes of some paths. They are in order of length, so those on which a mode exists are a slice."""

    def __init__(
        self, sky: Sky, paths: Paths, frequency_mhz: Array, tx: Aimed, rx: Aimed, detail: Detail, min_elevation: float
    ) -> None:
        self._sky = sky
        self._courses = Courses(paths.origin, paths.heading)
        self._frequency = frequency_mhz
        self._tx = tx
        self._rx = rx
        self._strongest = Strongest((len(frequency_mhz), len(sky.hours), len(paths))) if detail == "sum" else None
        self.structure = ModeStructure(sky, paths, min_elevation)
        # So many of the first paths can be screened by the E layer, and so many need the heights of § 5.1.
        self._screened = int(np.searchsorted(self.structure.distance_km, LONGEST_E_PATH_KM, side="right"))
        self._with_heights = len(paths) if detail == "delays" else self._screened
        self._middle_heights = self._heights_at(self.structure.middle, first_path=0)
        self._hop_heights = self._heights_at(self.structure.hop_middles, first_path=self.structure.far.start)
        self._e_means, self._f2_means = self._means()

    def _heights_at(self, points: ControlPoints | None, first_path: int) -> ReflectionHeights | None:
        """The terms of § 5.1 at control points that the paths have from some path on; None if no path needs them."""
        if points is None or first_path >= self._with_heights:
            return None
        return ReflectionHeights(points, slice(first_path, self._with_heights), self._sky, self._frequency)

    def _means(self) -> tuple[list[Array], list[Array]]:
        """The means of fL and of Lh over the control points of Table 1d, for E modes and for F2 modes.

        Those are the middle and the two ends. Beyond dmax, F2 modes have the middles of the first and last hop too.
        """
        structure = self.structure
        at_middle = self._sums(structure.middle, slice(None))
        at_ends = self._sums(structure.ends, slice(None))
        of_three = [middle + ends for middle, ends in zip(at_middle, at_ends, strict=True)]
        e_means: list[Array] = [total / 3 for total in of_three]
        if structure.hop_middles is None:
            return e_means, e_means
        far = structure.far
        f2_means: list[Array] = []
        for three, two in zip(of_three, self._sums(structure.hop_middles, far), strict=True):
            mean = np.broadcast_to(three / 3, (*three.shape[:-2], *structure.beyond_dmax.shape)).copy()
            np.copyto(mean[..., far], (three[..., far] + two) / 5, where=structure.beyond_dmax[:, far])
            f2_means.append(mean)
        return e_means, f2_means

    def _sums(self, points: ControlPoints, paths: slice) -> tuple[Array, Array]:
        """The sums of fL and of Lh over some control points, which are those of some of the paths."""
        auroral = auroral_loss_db(self._sky, points.place, self.structure.middle.place.lon[..., paths])
        return points.longitudinal_gyrofrequency.sum(axis=0), auroral.sum(axis=1)

    def modes(self) -> list[Mode]:
        """The E modes and then the F2 modes, each from the fewest hops.

        Where a minimum elevation removes all of a layer's usual modes, the lowest-order one above it takes their place.
        """
        structure = self.structure
        # The F2 modes are worked out first, since it is mostly beside them that an E mode is too weak to matter.
        f2_modes = []
        for hops in range(1, len(structure.f2_mufs_mhz) + 1):
            fewest = structure.fewest_f2_hops
            exists = (fewest == hops) & (structure.distance_km / hops <= structure.dmax_km)
            if hops <= MAX_F2_HOPS:
                exists |= fewest < hops
            paths_with_it = np.flatnonzero(exists.any(axis=0))
            if len(paths_with_it):
                f2_modes.append(self._f2_mode(hops, exists[:, : paths_with_it[-1] + 1]))
        e_modes = []
        most = int(structure.fewest_e_hops[: self._screened].max(initial=MAX_E_HOPS))
        for hops in range(1, most + 1):
            if count := np.count_nonzero(structure.fewest_e_hops <= hops):
                e_modes.append(self._e_mode(hops, int(count)))
        return e_modes + f2_modes

    def _e_mode(self, hops: int, count: int) -> Mode:
        muf = self.structure.e_muf_mhz(self.structure.distance_km[:count] / hops, slice(count))
        excess = np.maximum(on_paths(self._frequency, slice(count)) / muf - 1, 0)
        # The loss above the MUF, Lm, as the ITU's software has it in place of equations 24 to 26.
        above = zero_unless(excess > 0, np.minimum(46 * np.sqrt(excess) + 5, 58))
        height = np.full((1, count), E_HEIGHT_KM, np.float32)
        exists = (hops <= MAX_E_HOPS) | (self.structure.fewest_e_hops[:count] == hops)
        return self._mode(
            "E",
            hops,
            exists=np.broadcast_to(exists, muf.shape),
            muf_mhz=muf,
            above_muf_db=above,
            height_km=height,
            mirror_km=height,
            screening_mhz=np.zeros(count, np.float32),
        )

    def _f2_mode(self, hops: int, exists: Bools) -> Mode:
        structure = self.structure
        count = exists.shape[1]
        distance = structure.distance_km[:count]
        muf = structure.f2_mufs_mhz[hops - 1, :, :count]
        excess = np.maximum(on_paths(self._frequency, slice(count)) / muf - 1, 0)
        # The loss above the MUF, Lm, as the ITU's software has it in place of equations 24 to 26.
        near = np.minimum(36 * np.sqrt(excess) + 5, 60)
        far = np.minimum(70 * excess + 8, 80)
        above = zero_unless(excess > 0, np.where(distance <= 3000, near, far))

        height = structure.f2_height_km[:, :count]
        mirror = self._mirror_heights_km(distance / hops, height)
        screening = np.zeros_like(above)
        at = np.s_[..., : min(count, self._screened)]
        oblique = incidence_cosine(elevation(distance[at] / hops, mirror[at]), E_HEIGHT_KM)
        screening[at] = 1.05 * structure.ends.foe[at].max(axis=0) / oblique  # equation 11
        return self._mode("F2", hops, exists, muf, above, height_km=height, mirror_km=mirror, screening_mhz=screening)

    def _mirror_heights_km(self, hop_km: Array, default_km: Array) -> Array:
        """The mirror height of § 5.1: that at the middle or, beyond dmax, the mean of the three points of Table 1c."""
        heights = np.repeat(default_km[None], len(self._frequency), axis=0)
        known = min(len(hop_km), self._with_heights)
        if self._middle_heights is not None:
            heights[..., :known] = self._middle_heights.height_km(hop_km[:known])[0]
        first_far = self.structure.far.start
        if self._hop_heights is not None and known > first_far:
            at = np.s_[..., first_far:known]
            mean = (heights[at] + self._hop_heights.height_km(hop_km[at]).sum(axis=0)) / 3
            heights[at] = np.where(self.structure.beyond_dmax[at], mean, heights[at])
        return heights

    def _mode(
        self,
        layer: Literal["E", "F2"],
        hops: int,
        exists: Bools,
        muf_mhz: Array,
        above_muf_db: Array,
        height_km: Array,
        mirror_km: Array,
        screening_mhz: Array,
    ) -> Mode:
        """The losses and the field strength of one mode (equations 17 to 20 and 27).

        `height_km` sets its elevation and its length. `mirror_km` is the height of § 5.1, which sets its delay.
        """
        # The geometry is (hour, path), and the losses are (frequency, hour, path).
        count = exists.shape[1]
        frequency = on_paths(self._frequency, slice(count))
        hop = self.structure.distance_km[:count] / hops
        angle = elevation(hop, height_km)
        slant = hops * slant_range_km(hop, height_km)
        gyrofrequency, auroral = (mean[..., :count] for mean in (self._e_means if layer == "E" else self._f2_means))
        for_short_hops, for_long_hops = auroral
        auroral = np.where(hop <= LONG_HOP_KM, for_short_hops, for_long_hops)
        ground_reflections_db = GROUND_REFLECTION_DB * (hops - 1)  # Lg, equation 27
        # Equation 18 without the absorption. Its 20 log f cancels that of equation 17, so both leave it out here.
        other_losses = above_muf_db + (32.45 + ground_reflections_db + OTHER_LOSS_DB + 20 * np.log10(slant) + auroral)
        tx_gain = self._tx[:count].gain_dbi(angle, frequency)
        rx_gain = self._rx[:count].gain_dbi(angle, frequency)
        unabsorbed = (136.6 + tx_gain) - other_losses  # equation 17
        counts = exists & (screening_mhz < frequency)
        if self._strongest is None:
            absorption = self._absorption_db(hops, angle, gyrofrequency, slice(count))
        else:
            # The absorption takes longest, so it is worked out only on the paths where the mode may matter.
            counts &= self._strongest.may_matter(unabsorbed, rx_gain)
            absorption = np.zeros_like(unabsorbed)
            if len(needed := np.flatnonzero(counts.any(axis=(0, 1)))):
                some = needed if len(needed) < count else slice(count)
                absorption[..., some] = self._absorption_db(hops, angle, gyrofrequency, some)
        field = np.where(counts, unabsorbed - absorption, -np.inf)
        if self._strongest is not None:
            self._strongest.add(field, rx_gain)
        return Mode(
            layer=layer,
            hops=hops,
            count=count,
            exists=exists,
            basic_muf_mhz=muf_mhz,
            screening_mhz=screening_mhz,
            height_km=mirror_km,
            elevation=angle,
            slant_range_km=slant,
            absorption_db=absorption,
            above_muf_db=above_muf_db,
            auroral_db=auroral,
            loss_db=absorption + other_losses + 20 * np.log10(frequency),
            tx_gain_dbi=tx_gain,
            rx_gain_dbi=rx_gain,
            field_db=field,
        )

    def _absorption_db(self, hops: int, angles: Array, gyrofrequency_mhz: Array, paths: slice | Ints) -> Array:
        """The absorption loss, Li, of a mode on some of its paths (equation 20)."""
        frequency = on_paths(self._frequency, paths)
        angle = angles[..., paths]
        cosine = incidence_cosine(angle, E_HEIGHT_KM)
        along = penetration_distances_km(self.structure.distance_km[paths] / hops, angle, hops)
        term = mean_absorption_term(self._sky, self._courses[paths], along, frequency * cosine)  # equation 22
        oblique = hops * (1 + 0.0067 * self._sky.effective_r12) / cosine
        return term * oblique / (frequency + gyrofrequency_mhz[..., paths]) ** 2
