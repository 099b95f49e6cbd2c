"""Long-term variability and tropospheric multipath (§§ 12 to 15). Results are gains: they lessen the loss."""

import numpy as np

from app.domain.arrays import Array, Values
from app.domain.decibels import to_db, to_linear
from app.domain.propagation.approximations import inverse_normal
from app.domain.propagation.p528.line_of_sight import InSight
from app.domain.propagation.p528.terminals import Terminals
from app.domain.tables import table

# Table 1, a row each for V(50), Y0(10) and Y0(90): c1 to c3, n1 to n3, f∞ and fm. The text prints 3.75e-8 for 3.78e-8.
_CURVES = table("""
    1.59e-5 1.56e-11 2.77e-8 2.32 4.08 3.25 0.0  3.9
    5.25e-4 1.57e-6  4.70e-7 1.97 2.31 2.90 5.4 10.0
    2.93e-4 3.78e-8  1.02e-7 2.00 2.88 3.15 3.2  8.2
""").T[..., None]
# Tables 2 and 3: a percentage, cp and -cYp.
_RARE_PERCENTS, _RARE_FACTORS, _RARE_CEILINGS_DB = table("""
     1 1.9507 5.0
     2 1.7166 4.5
     5 1.3265 3.7
    10 1.0000 0.0
""").T
# Tables 4 and 5, the Nakagami-Rice distribution: K, and then Yπ at these percentages, but for 0 dB at 50 %.
_PERCENTS = np.array([1.0, 2, 5, 10, 15, 20, 30, 40, 50, 60, 70, 80, 85, 90, 95, 98, 99])
_ENHANCED = table("""
    -40 -0.1417 -0.1252 -0.1004 -0.0784 -0.0634 -0.0515 -0.0321 -0.0155
    -25 -0.7676 -0.6811 -0.5497 -0.4312 -0.3504 -0.2856 -0.1790 -0.0870
    -20 -1.3183 -1.1738 -0.9524 -0.7508 -0.6121 -0.5003 -0.3151 -0.1537
    -18 -1.6263 -1.4507 -1.1805 -0.9332 -0.7623 -0.6240 -0.3940 -0.1926
    -16 -1.9963 -1.7847 -1.4573 -1.1557 -0.9462 -0.7760 -0.4916 -0.2410
    -14 -2.4355 -2.1829 -1.7896 -1.4247 -1.1695 -0.9613 -0.6113 -0.3007
    -12 -2.9491 -2.6507 -2.1831 -1.7455 -1.4375 -1.1846 -0.7567 -0.3737
    -10 -3.5384 -3.1902 -2.6407 -2.1218 -1.7535 -1.4495 -0.9307 -0.4619
     -8 -4.1980 -3.7974 -3.1602 -2.5528 -2.1180 -1.7565 -1.1345 -0.5662
     -6 -4.9132 -4.4591 -3.7313 -3.0306 -2.5247 -2.1011 -1.3655 -0.6855
     -4 -5.6559 -5.1494 -4.3315 -3.5366 -2.9578 -2.4699 -1.6150 -0.8154
     -2 -6.3810 -5.8252 -4.9219 -4.0366 -3.3871 -2.8364 -1.8638 -0.9455
      0 -7.0247 -6.4249 -5.4449 -4.4782 -3.7652 -3.1580 -2.0804 -1.0574
      2 -7.5229 -6.8862 -5.8424 -4.8090 -4.0446 -3.3927 -2.2344 -1.1347
      4 -7.8532 -7.1880 -6.0963 -5.0145 -4.2145 -3.5325 -2.3227 -1.1774
      6 -8.0435 -7.3588 -6.2354 -5.1234 -4.3022 -3.6032 -2.3656 -1.1975
     20 -8.2238 -7.5154 -6.3565 -5.2137 -4.3726 -3.6584 -2.3979 -1.2121
""")
_FADED = table("""
    -40  0.0156  0.0323  0.0518  0.0639  0.0791  0.1016  0.1271  0.1441
    -25  0.0878  0.1828  0.2953  0.3651  0.4537  0.5868  0.7390  0.8420
    -20  0.1564  0.3269  0.5308  0.6585  0.8218  1.0696  1.3572  1.5544
    -18  0.1969  0.4127  0.6722  0.8355  1.0453  1.3660  1.7417  2.0014
    -16  0.2478  0.5209  0.8519  1.0615  1.3326  1.7506  2.2463  2.5931
    -14  0.3114  0.6573  1.0802  1.3505  1.7028  2.2526  2.9156  3.3872
    -12  0.3903  0.8281  1.3698  1.7198  2.1808  2.9119  3.8143  4.4714
    -10  0.4874  1.0404  1.7348  2.1898  2.7975  3.7820  5.0373  5.9833
     -8  0.6045  1.2999  2.1887  2.7814  3.5868  4.9288  6.7171  8.1319
     -6  0.7415  1.6078  2.7374  3.5059  4.5714  6.4060  8.9732 11.0973
     -4  0.8935  1.9530  3.3611  4.3363  5.7101  8.1216 11.5185 14.2546
     -2  1.0458  2.2979  3.9771  5.1450  6.7874  9.6276 13.4690 16.4251
      0  1.1723  2.5755  4.4471  5.7363  7.5266 10.5553 14.5401 17.5511
      2  1.2535  2.7446  4.7144  6.0581  7.9073 11.0003 15.0270 18.0526
      4  1.2948  2.8268  4.8377  6.2021  8.0724 11.1869 15.2265 18.2566
      6  1.3130  2.8619  4.8888  6.2610  8.1388 11.2607 15.3047 18.3361
     20  1.3255  2.8855  4.9224  6.2992  8.1814 11.3076 15.3541 18.3864
""")
_C0 = 2.515516
_DECILE = inverse_normal(0.1, _C0)
_K_DB = _FADED[:, 0]
_AT_99_PERCENT_DB = _FADED[:, -1]
_MULTIPATH_DB = np.column_stack([_ENHANCED[:, 1:], np.zeros_like(_K_DB), _FADED[:, 1:]])


class LongTerm:
    """The hour-to-hour fading of some paths (§ 14).

    `loss_db` is what the ground adds to free space. `weight` is fθh, which is below 1 only for steep paths in sight.
    """

    def __init__(self, ends: Terminals, distance_km: Array, loss_db: Array, weight: Values = 1.0) -> None:
        f = ends.frequency_mhz
        d_q = ends.max_line_of_sight_km + 65 * np.cbrt(100 / f)  # equations 143 to 145
        d_e = np.where(distance_km <= d_q, 130 * distance_km / d_q, 130 + distance_km - d_q)  # equation 146
        swing = np.sin(5.22 * np.log10(f / 200))
        g_10 = np.where(f <= 1600, 0.21 * swing + 1.28, 1.05)  # equation 147
        g_90 = np.where(f <= 1600, 0.18 * swing + 1.23, 1.05)  # equation 148

        # These have a row for each of the three curves of Table 1.
        c1, c2, c3, n1, n2, n3, f_infinity, f_m = _CURVES
        f_2 = f_infinity + (f_m - f_infinity) * np.exp(-c2 * d_e**n2)  # equation 149
        curves = (c1 * d_e**n1 - f_2) * np.exp(-c3 * d_e**n3) + f_2  # equation 150
        v_50, y_10, y_90 = weight * curves  # equations 163 and 164

        self._above_db = y_10 * g_10
        self._below_db = y_90 * g_90
        self._loss_db = loss_db
        self.excess_db = np.maximum(v_50 + self._above_db - loss_db - 3, 0)  # equations 162, 165 and 166
        """AY, which keeps the level from rising far above that of free space."""
        self.median_db = v_50 - self.excess_db  # equation 167

    def deviation_db(self, percent: Array) -> Array:
        """How far the level for a percentage lies above the median, Ye(p) - Ye(50)."""
        # From 10 % on, the deviation is a multiple of that at the nearer decile (equations 152 to 161).
        deciles = np.where(percent == 50, 0, inverse_normal(percent / 100, _C0) / _DECILE)
        usual_db = deciles * np.where(percent < 50, self._above_db, self._below_db)
        # Below 10 %, Table 2 gives the multiple, and Table 3 limits the level (equations 168 and 169).
        factor = np.interp(percent, _RARE_PERCENTS, _RARE_FACTORS)
        ceiling = np.interp(percent, _RARE_PERCENTS, _RARE_CEILINGS_DB)
        rare_db = np.minimum(factor * self._above_db, ceiling + self._loss_db - self.median_db)
        return np.asarray(np.where(percent < 10, rare_db, usual_db))

    def with_multipath_db(self, k_db: Array, percent: Array) -> Array:
        """Ytotal(p) (equations 140 to 142), in two rows: by the text, and as NTIA's program has it."""
        spread = np.hypot(self.deviation_db(percent), _multipath_db(k_db, percent))
        return np.asarray(self.median_db + np.where(percent < 50, spread, -spread))


def _multipath_db(k_db: Array, percent: Array) -> Array:
    """The fading by multipath, Yπ(p), in two rows: as § 15 interpolates it, and as NTIA's program does.

    Of the four entries around a point, that program takes the one of the lower K and lower percentage as its neighbour
    of the higher percentage, less 1 dB.
    """
    column = np.maximum(np.searchsorted(_PERCENTS, percent), 1)
    weight = (_PERCENTS[column] - percent) / (_PERCENTS[column] - _PERCENTS[column - 1])
    row = np.clip(np.searchsorted(_K_DB, k_db), 1, len(_K_DB) - 1)
    row_weight = np.clip((_K_DB[row] - k_db) / (_K_DB[row] - _K_DB[row - 1]), 0, 1)
    rows = np.array([row - 1, row])
    # These are at the lower and the higher percentage. Each has a row for the lower and one for the higher K.
    lower = _MULTIPATH_DB[rows, column - 1]
    upper = _MULTIPATH_DB[rows, column]
    at_lower_k, at_higher_k = upper + weight * (lower - upper)
    exact = at_higher_k + row_weight * (at_lower_k - at_higher_k)
    misreading = np.where(percent <= 1, 0, weight * row_weight * (upper[0] - 1 - lower[0]))
    return np.stack([exact, exact + misreading])


def elevation_weight(elevation: Array) -> Array:
    """The weight of long-term fading, fθh, which falls from 1 to 0 as a path gets steeper (equation 131)."""
    weight = 0.5 - np.arctan(20 * np.log10(32 * np.maximum(elevation, 1e-300))) / np.pi
    return np.where(elevation <= 0, 1, np.where(elevation < 1, weight, 0))


def k_in_sight_db(ends: Terminals, paths: InSight, excess_db: Array) -> Array:
    """The ratio of random to steady power within sight, K_LOS (step 13-4)."""
    f_ay = 0.55 + 0.45 * np.cos(np.pi * np.minimum(excess_db / 9, 1))  # equation 132
    # Equation 133.
    f_delta_r = 0.55 - 0.45 * np.cos(3 * np.pi * np.clip(paths.difference_wavelengths - 1 / 6, 0, 1 / 3))
    r_s = paths.reflection * f_ay * f_delta_r  # equation 134
    y_99_db = to_db(ends.frequency_mhz * np.maximum(paths.ray.length_km, 1e-9) ** 3) - 84.26  # equation 135
    w_a = to_linear(np.interp(y_99_db, _AT_99_PERCENT_DB, _K_DB))  # equation 136
    return to_db(r_s**2 + 0.01**2 + w_a)  # equations 137 to 139


def k_beyond_horizon_db(at_horizon_db: Array, scatter_angle: Array) -> Array:
    """Kt (equation 127). It rises from its value at the horizon to Rayleigh fading at a scatter angle of 1.5°."""
    share = np.clip(scatter_angle / np.radians(1.5), 0, 1)
    return np.asarray((1 - share) * at_horizon_db + share * 20)
