"""The line-of-sight region (§§ 6, 8 and 9)."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Ints
from app.domain.propagation.atmosphere import Atmosphere
from app.domain.propagation.p528.diffraction import Line
from app.domain.propagation.p528.ray_optics import Optics, Search
from app.domain.propagation.p528.terminals import LOW, Terminals
from app.domain.propagation.slant_path import Rays, lowest_height_km, trace_through_dip
from app.domain.sphere import EARTH_RADIUS_KM

_HALVES = 0.5 ** np.arange(30)[:, None]


@dataclass(frozen=True)
class InSight:
    """Paths that are shorter than the line of sight."""

    loss_db: Array
    """What the ground adds to the loss in free space, -ALOS."""
    direct_km: Array
    elevation: Array
    reflection: Array
    """The size of the reflected ray against the direct one, RTg."""
    difference_wavelengths: Array
    """How much longer the reflected ray is than the direct one, Δr/λ."""
    ray: Rays


def in_sight(links: Terminals, line: Line, link: Ints, distance_km: Array) -> InSight:
    """The reflection from the ground and the direct ray, for paths on some links (steps 6-2 to 6-9)."""
    search = Search(links)
    # One search finds where the two rays differ by half a wavelength (step 6-2) and by a sixth of one (step 6-3).
    limits = search.at_difference(
        np.tile(links.indices, 2), np.append(links.wavelength_km / 2, links.wavelength_km / 6)
    )
    half_wave_angle, _ = limits.angle.reshape(2, -1)  # ψlimit
    _, sixth_wave_km = limits.distance_km.reshape(2, -1)
    blend_km = _blending_starts_km(links, line, sixth_wave_km)

    # Equation 55 needs the loss at d0 too (step 6-6). So after the paths comes one more for each link, at its d0.
    paths = slice(len(link))
    at_blend = len(link) + link
    every = np.append(link, links.indices)
    ends = links.take(every)
    rays = search.at_distance(every, np.append(distance_km, blend_km))
    size, phase = _reflection(ends, rays)
    difference = rays.difference_km / ends.wavelength_km
    reflected = size * np.exp(-1j * (2 * np.pi * difference + phase))  # R, equations 62 and 63
    field = np.minimum(np.abs(1 + reflected), 1)  # WRL, equation 64
    two_ray_db = np.where(rays.angle > half_wave_angle[every], 0, -20 * np.log10(field))  # step 8-2, equation 66
    share = (distance_km - blend_km[link]) / (line.horizon_km - blend_km)[link]
    blended = two_ray_db[at_blend] + share * (line.horizon_db[link] - two_ray_db[at_blend])  # equation 55

    elevation = rays.elevation[paths]
    low, high = links.height_km[:, link]
    air = links.air.of_rays(link)
    return InSight(
        loss_db=np.where(share > 0, blended, two_ray_db[paths]),
        direct_km=rays.direct_km[paths],
        elevation=elevation,
        reflection=size[paths],
        difference_wavelengths=difference[paths],
        ray=trace_through_dip(air, low, high, elevation, _lowest_height_km(air, low, elevation)),  # step 6-9
    )


def _blending_starts_km(links: Terminals, line: Line, sixth_wave_km: Array) -> Array:
    """Where the two rays start to give way to diffraction, d0 (step 6-4, equations 34 and 35)."""
    low_horizon = links.horizon_km[LOW]
    no_loss = line.no_loss_km
    fallback = np.where((low_horizon < no_loss) & (no_loss < line.horizon_km), no_loss, low_horizon)
    return np.where((fallback < sixth_wave_km) & (sixth_wave_km < line.horizon_km), sixth_wave_km, fallback)


def _reflection(ends: Terminals, rays: Optics) -> tuple[Array, Array]:
    """The size and the phase of the reflection, RTg and φg (§ 9, and equations 57 to 61)."""
    sine = np.sin(rays.angle)
    cosine = np.cos(rays.angle)
    # Equations 67 to 77 spell out Fresnel's coefficient in real numbers. Here it is kept complex.
    ground = ends.ground_permittivity
    root = np.sqrt(ground - cosine**2)  # P - jQ, equations 68 to 71
    term = np.where(ends.vertical, ground * sine, sine)
    r_g = np.abs((term - root) / (term + root))  # equation 74
    # Equation 75 has ε sin ψ where Fresnel's formula has X sin ψ, and the reference results follow it.
    upper = np.where(ends.vertical, ground.real * (1 - 1j) * sine, sine) - root
    phi_g = np.angle((term + root) / upper)  # equation 77

    # 2 Rr / aa, by equations 57 and 58. The lower limits only keep a vertical path from dividing by zero.
    spread = 2 * rays.reach_km.prod(axis=0) / np.maximum(rays.reach_km.sum(axis=0) * cosine * rays.radius_km, 1e-300)
    d_v = (1 + spread * (1 + sine**2) / np.maximum(sine, 1e-12) + spread**2) ** -0.5  # equation 59
    d_v = np.where(sine >= 0.1 * cosine, 1, d_v)  # The official tables have no divergence from tan ψ = 0.1 on.
    f_r = rays.direct_km / np.maximum(rays.reflected_km, np.maximum(rays.direct_km, 1e-12))  # equation 60
    return r_g * d_v * f_r, phi_g  # equation 61


def _lowest_height_km(air: Atmosphere, low: Array, elevation: Array) -> Array:
    """Where a ray that dips runs level, as the official tables have it: by halving, to the first value within 1 m."""
    if elevation.min() >= 0:
        return low
    exact = np.clip(lowest_height_km(air, low, elevation), 0, low * (1 - 1e-12))
    # Halving the range from 0 to the terminal tries the middle of ever smaller cells around the exact height. All those
    # tries are made at once, with the shape (halvings, paths).
    cell = low * _HALVES
    tried = (np.floor(exact / cell) + 0.5) * cell
    invariant = air.refractive_index(low) * (EARTH_RADIUS_KM + low) * np.cos(elevation)  # Snell's law
    near = np.abs(air.refractive_index(tried) * (EARTH_RADIUS_KM + tried) - invariant) <= 0.001
    near[-1] = True
    return np.asarray(tried[near.argmax(axis=0), np.arange(len(elevation))])
