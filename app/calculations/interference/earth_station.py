"""An earth station's antenna, by the pattern of Radio Regulations Appendix 8."""

from pydantic import Field

from app.calculations.core.models import Input
from app.domain.arrays import Array, Values
from app.domain.errors import InputError
from app.domain.interference import earth_station
from app.domain.propagation.free_space import wavelength_m


class EarthStationAntenna(Input):
    """A dish."""

    max_gain_dbi: float = Field(ge=10, le=90, description="Main-beam gain, Gmax.")
    diameter_m: float | None = Field(
        default=None, ge=0.01, le=600, description="D; by default estimated from the gain."
    )

    def gain_dbi(self, frequency_mhz: float, off_axis_deg: Values) -> Array:
        """The gain at angles from the main beam."""
        wavelengths = earth_station.diameter_in_wavelengths(self.max_gain_dbi)
        if self.diameter_m is not None:
            wavelengths = self.diameter_m / float(wavelength_m(frequency_mhz))
        if (
            not earth_station.first_side_lobe_dbi(wavelengths)
            < self.max_gain_dbi
            < earth_station.ideal_gain_dbi(wavelengths)
        ):
            raise InputError(f"A dish of {wavelengths:.4g} wavelengths cannot have this gain.", "max_gain_dbi")
        return earth_station.gain_dbi(self.max_gain_dbi, wavelengths, off_axis_deg)


class EarthStationGain(EarthStationAntenna):
    """A dish, seen from one direction."""

    off_axis_deg: float = Field(ge=0, le=180, description="The angle between its main beam and the path, φ.")


class PointedEarthStation(EarthStationAntenna):
    """A dish that points in one direction."""

    azimuth_deg: float = Field(ge=0, le=360, description="Of the main beam, east of true north.")
    elevation_deg: float = Field(ge=0, le=90, description="Of the main beam.")
