"""Atmospheric, man-made and galactic noise (ITU-R P.372), as noise factors in dB above kT0b."""

import math
from dataclasses import dataclass, replace

import numpy as np

from app.domain.arrays import Array, Ints
from app.domain.decibels import NEPERS_PER_DB, to_db, to_linear
from app.domain.propagation.hf.conventions import Conventions
from app.domain.propagation.hf.geometry import single
from app.domain.propagation.hf.sun import local_time_h, zone_hour
from app.domain.reliability.circuit import GALACTIC_DECILE_DB, THERMAL_NOISE_DBW_PER_HZ, Level

DECILE_SIGMAS = 1.282
"""How many standard deviations a decile of a normal law lies from its median."""
_PLACES_AT_ONCE = 1024  # The terms of their series stay in the processor's cache.


@dataclass(frozen=True)
class NoiseCoefficients:
    """A season's coefficients. Blocks are four hours of local time; sets are the northern blocks, then the southern."""

    world: Array
    """The noise at 1 MHz: by block, 15 harmonics of longitude and a constant, and 29 harmonics of latitude."""
    trend: Array
    """By block: a constant and a slope with latitude."""
    spectrum: Array
    """By set: two polynomials in frequency, in falling powers."""
    deciles: Array
    """Du and Dl by set: a polynomial in log f, in falling powers."""


@dataclass(frozen=True)
class ManMadeNoise:
    """Man-made noise whose median is Fam = c - d log f, with its decile deviations."""

    at_1_mhz_db: float
    per_decade_db: float
    upper_db: float
    lower_db: float
    readings: tuple[tuple[float, float], ...] = ()
    """Measured medians as (log f, Fam), in rising order. The line then holds only below the first."""

    @classmethod
    def measured(
        cls, median_db: float, frequency_mhz: float, per_decade_db: float, upper_db: float, lower_db: float
    ) -> "ManMadeNoise":
        """The noise whose median passes through a measurement at one frequency."""
        at_1_mhz_db = median_db + per_decade_db * math.log10(frequency_mhz)
        return cls(at_1_mhz_db, per_decade_db, upper_db, lower_db)

    @classmethod
    def from_readings(
        cls, factors_db: dict[float, float], per_decade_db: float, upper_db: float, lower_db: float
    ) -> "ManMadeNoise":
        """The noise through noise factors by frequency in MHz. It rises below them, and stays level above."""
        lowest = min(factors_db)
        line = cls.measured(factors_db[lowest], lowest, per_decade_db, upper_db, lower_db)
        return replace(line, readings=tuple((math.log10(mhz), db) for mhz, db in sorted(factors_db.items())))

    def median_db(self, decades: Array) -> Array:
        """Fam at some values of log f."""
        line = self.at_1_mhz_db - self.per_decade_db * decades
        if not self.readings:
            return line
        at, levels_db = np.transpose(self.readings)
        return np.where(decades < at[0], line, single(np.interp(decades, at, levels_db)))


def factor_of_power_db(power_dbm: float, bandwidth_hz: float) -> float:
    """The noise factor, Fa, of a noise power."""
    return power_dbm - 30 - 10 * math.log10(bandwidth_hz) - THERMAL_NOISE_DBW_PER_HZ


def factor_of_field_db(field_dbuv_m: float, bandwidth_hz: float, frequency_mhz: float) -> float:
    """The noise factor, Fa, of an r.m.s. field strength at a short monopole on perfect ground, as P.372 defines it."""
    return field_dbuv_m - 20 * math.log10(frequency_mhz) - 10 * math.log10(bandwidth_hz) + 95.5


# P.372 Tables 1 and 2. The last two are ITURHFProp's own.
ENVIRONMENTS = {
    "city": ManMadeNoise(at_1_mhz_db=76.8, per_decade_db=27.7, upper_db=11.0, lower_db=6.7),
    "residential": ManMadeNoise(at_1_mhz_db=72.5, per_decade_db=27.7, upper_db=10.6, lower_db=5.3),
    "rural": ManMadeNoise(at_1_mhz_db=67.2, per_decade_db=27.7, upper_db=9.2, lower_db=4.6),
    "quiet_rural": ManMadeNoise(at_1_mhz_db=53.6, per_decade_db=28.6, upper_db=9.2, lower_db=4.6),
    "quiet": ManMadeNoise(at_1_mhz_db=65.2, per_decade_db=29.1, upper_db=9.2, lower_db=4.6),
    "noisy": ManMadeNoise(at_1_mhz_db=83.2, per_decade_db=37.5, upper_db=11.0, lower_db=6.7),
}


def external_noise(
    coefficients: NoiseCoefficients,
    environment: ManMadeNoise,
    lat: Array,
    lon: Array,
    hours_utc: Ints,
    frequency_mhz: Array,
    conventions: Conventions,
    hour_part: float = 0,
) -> list[Level]:
    """Atmospheric, man-made and galactic noise, each by frequency, hour and place as far as it varies."""
    decades = np.log10(frequency_mhz)
    man_made = environment.median_db(decades)
    galactic = 52 - 23 * decades
    hours = hours_utc - conventions.sun_lag_h
    if conventions.whole_hour_zones:
        local_h = single(zone_hour(hours, np.where(lon > np.pi, lon - 2 * np.pi, lon)) % 24 + hour_part)
    else:
        local_h = local_time_h(hours + hour_part, single(lon))
    return [
        _atmospheric(coefficients, lat, lon, local_h, decades.ravel().astype(float)),
        Level(man_made, lower_db=single(environment.lower_db), upper_db=single(environment.upper_db)),
        Level(galactic, lower_db=single(GALACTIC_DECILE_DB), upper_db=single(GALACTIC_DECILE_DB)),
    ]


def _atmospheric(coefficients: NoiseCoefficients, lat: Array, lon: Array, local_h: Array, decades: Array) -> Level:
    """Atmospheric noise by frequency, hour and place. `decades` is log f."""
    starts = range(0, len(lat), _PLACES_AT_ONCE)
    slices = (slice(start, start + _PLACES_AT_ONCE) for start in starts)
    at_1_mhz = np.hstack([_at_1_mhz_db(coefficients, lat[some], lon[some]) for some in slices])

    # The noise at any frequency is a slope times that at 1 MHz, plus an offset. Both come from two polynomials in
    # u = 2 · 2^log f - 2.75. Their values at 1 MHz, where u is -0.75, are put last. Arrays are (frequency, set).
    powers = np.vander(np.append(2 * 2**decades - 2.75, -0.75), 7)
    scale, shift = np.einsum("fk,spk->pfs", powers, coefficients.spectrum)
    slope = single(scale[:-1] * (2 - scale[-1]))
    offset = single(shift[:-1] - scale[:-1] * shift[-1])

    # Du and Dl as powers, by frequency and set. Above 20 MHz they are those of 20 MHz.
    terms = np.vander(np.minimum(decades, np.log10(20)), 5)
    uppers, lowers = single(to_linear(np.einsum("fk,dsk->dfs", terms, coefficients.deciles)))

    whole_blocks = np.floor(local_h / 4)
    part = local_h / 4 - whole_blocks
    blocks = [(whole_blocks.astype(np.intp) + later) % 6 for later in (0, 1)]
    sets = [block + np.where(lat < 0, 6, 0) for block in blocks]  # The six southern sets follow the northern ones.
    place = np.arange(len(lat))
    medians = [
        to_linear(slope.take(one, axis=1) * at_1_mhz[block, place] + offset.take(one, axis=1))
        for block, one in zip(blocks, sets, strict=True)
    ]

    def between_db(now: Array, later: Array) -> Array:
        """Between the blocks, ITURHFProp interpolates medians and deciles alike as powers."""
        return to_db(now + part * (later - now))

    return Level(
        between_db(*medians),
        lower_db=between_db(*(lowers.take(one, axis=1) for one in sets)),
        upper_db=between_db(*(uppers.take(one, axis=1) for one in sets)),
    )


def _at_1_mhz_db(coefficients: NoiseCoefficients, lat: Array, lon: Array) -> Array:
    """Atmospheric noise at 1 MHz by block and place: a Fourier series in longitude and latitude, plus a trend."""
    from_south = single(lat + np.pi / 2)
    half_turn = single(lon % (2 * np.pi) / 2)
    eastward = np.sin(single(np.arange(1, 17))[:, None] * half_turn)
    eastward[-1] = 1  # The last coefficient is the constant term.
    northward = np.sin(single(np.arange(1, 30))[:, None] * from_south)
    by_harmonic = (coefficients.world.reshape(-1, 29) @ northward).reshape(6, 16, -1)
    series: Array = np.einsum("bhp,hp->bp", by_harmonic, eastward)
    return series + (coefficients.trend[:, :1] + coefficients.trend[:, 1:] * from_south)


def total_noise(sources: list[Level], higher_median: bool = False) -> Level:
    """The sum of log-normal sources as one log-normal (P.372 § 8), fitted on each side of the median.

    The two fits give two medians. ITURHFProp takes the lower, which can lie below the sum of the sources' medians.
    """
    medians = [source.median_db.astype(float) * NEPERS_PER_DB for source in sources]

    def side(deciles_db: list[Array]) -> tuple[Array, Array]:
        """The median and the decile deviation of the sum, if each source has one of its deciles on both sides."""
        variances = [(decile.astype(float) * NEPERS_PER_DB / DECILE_SIGMAS) ** 2 for decile in deciles_db]
        means = [np.exp(median + variance / 2) for median, variance in zip(medians, variances, strict=True)]
        # The mean, α, and the variance, β, of the sum as a power.
        alpha = sum(means)
        beta = sum(mean**2 * np.expm1(variance) for mean, variance in zip(means, variances, strict=True))
        # Where a source has a decile above 12 dB, the fit keeps the sum of the medians in place of the variance.
        wide = np.any(np.broadcast_arrays(*(decile > 12 for decile in deciles_db)), axis=0)
        variance = np.where(wide, 2 * np.log(alpha / sum(map(np.exp, medians))), np.log1p(beta / alpha**2))
        return (np.log(alpha) - variance / 2) / NEPERS_PER_DB, DECILE_SIGMAS * np.sqrt(variance) / NEPERS_PER_DB

    high, upper = side([one.upper_db for one in sources])
    low, lower = side([one.lower_db for one in sources])
    return Level(np.maximum(high, low) if higher_median else np.minimum(high, low), lower, upper)
