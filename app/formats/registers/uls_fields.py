"""The numbers of the fields that are read from the FCC's ULS tables. They count from 1, as the FCC's layouts do."""

LICENCE = 2
"""The licence's unique system identifier, which every table has in this field."""


class HD:
    """Licences."""

    STATUS = 6


class LO:
    """Locations."""

    LOCATION = 9
    GROUND_M = 19
    LATITUDE = 20
    """The first of four fields: degrees, minutes, seconds and hemisphere."""
    LONGITUDE = 24
    """The first of four, like the latitude."""


class AN:
    """Antennas."""

    ANTENNA = 7
    LOCATION = 8
    KIND = 10
    """T for a transmitter's, R for a receiver's and P for a passive repeater."""
    HEIGHT_M = 12
    POLARIZATION = 16
    GAIN_DBI = 18
    REFLECTOR_HEIGHT_M = 24
    REFLECTOR_WIDTH_M = 25
    BACK_TO_BACK_TX_DBI = 28
    BACK_TO_BACK_RX_DBI = 29
    PATH = 33
    LINE_LOSS_DB = 34


class FR:
    """Frequencies."""

    LOCATION = 7
    ANTENNA = 8
    ASSIGNED_MHZ = 11
    """The centre frequency; or the lower edge of a band, if the next field has its upper edge."""
    UPPER_MHZ = 12
    EIRP_DBM = 21
    FREQUENCY = 27
    """The frequency's number, by which emissions refer to it."""


class EM:
    """Emissions."""

    LOCATION = 6
    ANTENNA = 7
    DESIGNATOR = 10
    FREQUENCY = 13


class PA:
    """Paths."""

    PATH = 7
    TX_LOCATION = 8
    TX_ANTENNA = 9
    RX_LOCATION = 10
    RX_ANTENNA = 11
    PASSIVE_REPEATER = 14


class SG:
    """Segments: the legs of a path. They give the path and its two ends in the same fields as PA."""

    SEGMENT = 12


LAST_FIELD_READ = {
    "HD": HD.STATUS,
    "LO": LO.LONGITUDE + 3,
    "AN": AN.LINE_LOSS_DB,
    "FR": FR.FREQUENCY,
    "EM": EM.FREQUENCY,
    "PA": PA.PASSIVE_REPEATER,
    "SG": SG.SEGMENT,
}
