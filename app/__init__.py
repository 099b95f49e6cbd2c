"""radiorel: radio link reliability, interference and availability by the ITU-R methods."""

__version__ = "0.3.0"
