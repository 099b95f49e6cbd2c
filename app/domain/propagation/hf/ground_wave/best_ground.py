"""A circuit as good as it could turn out once its grounds and polarisations are stated. It is for advice alone."""

from dataclasses import replace

from app.domain.arrays import Array
from app.domain.propagation.hf.antennas.antenna import Antenna
from app.domain.propagation.hf.circuit import System, Transmitter
from app.domain.propagation.hf.geometry import Paths
from app.domain.propagation.hf.ground_wave.path_grounds import PathGround


class _Favourable(PathGround):
    """A ground whose unknown parts take the other case than they do for a verdict."""

    def field_dbuv_m(self, paths: Paths, frequency_mhz: Array, strongest: bool) -> tuple[Array, Array]:
        return super().field_dbuv_m(paths, frequency_mhz, not strongest)


def with_best_ground(system: System, ground: PathGround, muf_deciles: Array) -> System:
    """The system with the best that each unknown ground could be. `ground` is what is known of the wanted path's."""

    def over(source: Transmitter, known: PathGround | None) -> Transmitter:
        return source if known is None else replace(source, ground=_Favourable(**vars(known)))

    def upright(antenna: Antenna) -> Antenna:
        return replace(antenna, polarization="vertical") if antenna.polarization == "unknown" else antenna

    return replace(
        system,
        transmitter=replace(over(system.transmitter, ground), antenna=upright(system.transmitter.antenna)),
        rx_antenna=upright(system.rx_antenna),
        interferers=[
            replace(one, transmitter=over(one.transmitter, one.transmitter.ground)) for one in system.interferers
        ],
        muf_deciles=muf_deciles,
    )
