# Table options for ISED's TAFL_LTAF_Fixe.csv (Canada): a row for each transmitter or receiver, and no header.
# Tested on an invented file in this layout. Check it against the field description of your download.
header: none
columns:
  1: role
  2: frequency_mhz
  11: bandwidth_khz
  12: emission_designator
  16: power_w
  17: feeder_loss_db
  24: gain_dbi
  28: polarization
  29: height_m
  30: azimuth_deg
  31: elevation_deg
  41: latitude_deg
  42: longitude_deg
  43: ground_m
  48: id  # the authorization number
labels: {A: horizontal, B: vertical}
