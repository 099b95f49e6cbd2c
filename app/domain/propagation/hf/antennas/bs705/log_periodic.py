"""Log-periodic dipole arrays, by Carrel's circuit model: coupled dipoles on a transposed feeder."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from app.domain.arrays import Array
from app.domain.propagation.free_space import wavelength_m
from app.domain.propagation.hf.antennas.bs705.design import Complex, Design, Extent, Operation, dipole_factor
from app.domain.propagation.hf.antennas.patterns import Polarization

_HALF_LENGTH_OVER_RADIUS = 250
"""The slenderness of every element, which a designation does not give."""
_FEEDER_LOSS = 1e-3
"""The loss in nepers per radian. It keeps the equations regular where a section is half a wavelength long."""
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)


@dataclass(frozen=True)
class LogPeriodic(Design):
    """Dipoles whose lengths and spacings grow in one ratio. It is fed at the shortest, and fires that way."""

    vertical: bool
    elements: int
    length_m: float
    """The distance between the centres of the shortest and the longest element."""
    shortest_height_m: float
    longest_height_m: float
    shortest_half_length_m: float
    longest_half_length_m: float
    feeder_ohm: float

    @property
    def band_mhz(self) -> tuple[float, float]:
        """From a little below the resonance of the longest element to that of the shortest."""
        quarter_wave_at_1_mhz = float(wavelength_m(1.0)) / 4
        return (
            0.9 * quarter_wave_at_1_mhz / self.longest_half_length_m,
            quarter_wave_at_1_mhz / self.shortest_half_length_m,
        )

    def extent(self, operation: Operation) -> Extent:
        """Its size."""
        width_m = self.length_m + 2 * self.longest_half_length_m
        height_m = max(self.shortest_height_m, self.longest_height_m)
        return Extent(width_m / operation.wavelength_m, height_m / operation.wavelength_m)

    def layout(self) -> tuple[Array, Array]:
        """Each element's half length, and its share of the way from the shortest to the longest."""
        half_m = np.geomspace(self.shortest_half_length_m, self.longest_half_length_m, self.elements)
        return half_m, (half_m - half_m[0]) / (half_m[-1] - half_m[0])

    @property
    def polarization(self) -> Polarization:
        return "vertical" if self.vertical else "horizontal"

    def power(self, azimuth: Array, elevation: Array, operation: Operation) -> Array:
        """The sum of the elements and their images."""
        wavenumber = operation.wavenumber
        rise_m = self.longest_height_m - self.shortest_height_m
        run_m = np.sqrt(self.length_m**2 - rise_m**2)
        sine = np.sin(elevation)
        forward = np.cos(azimuth) * np.cos(elevation)
        to_wire = sine if self.vertical else np.sin(azimuth) * np.cos(elevation)
        direct: Complex = np.zeros((), complex)
        image: Complex = np.zeros((), complex)
        for half_m, share, current in zip(*self.layout(), _currents(self, wavenumber), strict=True):
            field = current * dipole_factor(wavenumber * half_m, to_wire)
            field = field * np.exp(-1j * wavenumber * share * run_m * forward)
            lift = np.exp(1j * wavenumber * (self.shortest_height_m + share * rise_m) * sine)
            direct = direct + field * lift
            image = image + field * lift.conj()
        horizontal, vertical = operation.reflection(elevation)
        if self.vertical:
            upright: Array = np.abs((direct + vertical * image) * np.cos(elevation)) ** 2
            return upright
        across: Array = np.abs((direct + horizontal * image) * np.cos(azimuth)) ** 2
        along: Array = np.abs((direct - vertical * image) * np.sin(azimuth) * sine) ** 2
        return across + along


@lru_cache(maxsize=1024)
def _currents(array: LogPeriodic, wavenumber: float) -> Complex:
    """The loop current of each element, for a unit current into the feeder. The ground does not affect them."""
    half_m, share = array.layout()
    half = wavenumber * half_m
    place = wavenumber * array.length_m * share

    # The feeder's admittance matrix. It is transposed between elements, and open beyond the longest.
    sections = np.diff(place) * (_FEEDER_LOSS + 1j)
    own = 1 / np.tanh(sections)
    shared = 1 / np.sinh(sections)
    feeder = np.diag(np.append(own, 0) + np.append(0, own)) + np.diag(shared, 1) + np.diag(shared, -1)

    # With s = sin kl, an element draws s I from the feeder, and its voltage V obeys s V = Z I.
    at_feed = np.diag(np.sin(half))
    equations = np.block([[feeder / array.feeder_ohm, at_feed], [at_feed, -impedances_ohm(half, place)]])
    source = np.zeros(2 * array.elements, complex)
    source[0] = 1
    currents: Complex = np.linalg.solve(equations, source)[array.elements :]
    return currents


def impedances_ohm(half: Array, place: Array) -> Complex:
    """The self and mutual impedances of parallel dipoles, by the induced EMF. Lengths are in radians."""
    # The axes are the radiating element, the receiving one, and the nodes of the quadrature.
    radiating = half[:, None, None]
    receiving = half[None, :, None]
    distance = (np.abs(place[:, None] - place) + np.diag(half / _HALF_LENGTH_OVER_RADIUS))[..., None]

    def coupling(source: Array) -> Complex:
        """∫ sin(l - z) exp(-jR) / R dz over half the receiving element; z = source + d sinh t makes it smooth."""
        first = np.arcsinh(-source / distance)
        half_span = (np.arcsinh((receiving - source) / distance) - first) / 2
        t = first + half_span * (_NODES + 1)
        wave = np.sin(receiving - source - distance * np.sinh(t)) * np.exp(-1j * distance * np.cosh(t))
        integral: Complex = (wave * half_span) @ _WEIGHTS
        return integral

    # A sinusoidal current's near field is three spherical waves, from its ends and its centre.
    impedances: Complex = 60j * (
        coupling(radiating) + coupling(-radiating) - 2 * np.cos(half)[:, None] * coupling(np.zeros(1))
    )
    return impedances
