"""Bandwidths in the wrong unit. Too narrow a one overlaps no neighbour, and too wide a one dilutes the interference."""

from collections.abc import Iterator

from app.calculations.core.input_checks import ValueCheck
from app.calculations.core.models import Caveat

_NARROWEST_HZ_PER_MHZ = 5.0
"""At 900 MHz this is 4.5 kHz, which is less than the narrowest channels there, of 6.25 kHz."""
_MICROWAVE_FROM_MHZ = 3000.0
_NARROWEST_MICROWAVE_HZ_PER_MHZ = 30.0
"""At 6 GHz this is 180 kHz. A real channel of 400 kHz is wider, and one of 60 MHz that was typed in kHz is not."""
_NARROWEST_HZ = 30.0
"""PSK31 is wider, and nearly every HF channel that is typed in kHz is not."""
_MORSE_FILTER_HZ = 500.0
"""Receivers as narrow as this are in use in every band."""
_WIDEST_BASEBAND_HZ = 100e6
"""What power lines and cables radiate can be this wide at any frequency."""


def narrowest_channel_hz(frequency_mhz: float, is_hop: bool) -> float:
    """The narrowest plausible channel of a link. An earth station's may be only some tens of kHz."""
    if is_hop and frequency_mhz >= _MICROWAVE_FROM_MHZ:
        return _NARROWEST_MICROWAVE_HZ_PER_MHZ * frequency_mhz
    return _NARROWEST_HZ_PER_MHZ * frequency_mhz


def is_narrow_receiver(bandwidth_hz: float, frequency_mhz: float) -> bool:
    """Whether a receiver of any service is implausibly narrow. 1 Hz is not: it states a density, as in dB-Hz."""
    if bandwidth_hz == 1 or bandwidth_hz >= _MORSE_FILTER_HZ:
        return False
    return bandwidth_hz < max(_NARROWEST_HZ, _NARROWEST_HZ_PER_MHZ * frequency_mhz)


def narrow_bandwidth_caveat(bandwidth_hz: float, field: str = "") -> Caveat:
    """The caveat on a bandwidth that is too narrow."""
    message = (
        f"A bandwidth of {bandwidth_hz:g} Hz is unusually narrow here. Give it in Hz: 2.7 kHz is 2700, and 28 MHz is "
        "28e6."
    )
    return Caveat(code="unusual_bandwidth", message=message, location=field)


def wide_bandwidth_caveats(bandwidth_hz: float | None, frequency_mhz: float, field: str) -> Iterator[Caveat]:
    """The caveat on a band that would reach below 0 Hz."""
    if bandwidth_hz is not None and bandwidth_hz > max(2e6 * frequency_mhz, _WIDEST_BASEBAND_HZ):
        message = (
            f"A band {bandwidth_hz / 1e6:g} MHz wide centred on {frequency_mhz:g} MHz would reach below 0 Hz. Give it "
            "in Hz: 28 MHz is 28e6."
        )
        yield Caveat(code="unusual_bandwidth", message=message, location=field)


def _hf_caveats(bandwidth_hz: float) -> Iterator[Caveat]:
    if bandwidth_hz < _NARROWEST_HZ and bandwidth_hz != 1:
        yield narrow_bandwidth_caveat(bandwidth_hz)


HF_BANDWIDTH = ValueCheck(_hf_caveats)
