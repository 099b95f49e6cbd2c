# Table options for device_details.csv of ACMA's Register of Radiocommunications Licences (Australia).
# Tested on invented files with its headings. Check the units, and that TILT is positive upwards.
join: {site.csv: SITE_ID, antenna.csv: ANTENNA_ID}
columns:
  LICENCE_NO: id
  DEVICE_TYPE: role
  FREQUENCY: frequency_hz
  BANDWIDTH: bandwidth_hz
  CARRIER_FREQ: ignore
  TRANSMITTER_POWER: power
  TRANSMITTER_POWER_UNIT: power_unit
  EIRP: eirp
  EIRP_UNIT: eirp_unit
  HEIGHT: height_m
  TILT: elevation_deg
  ELEVATION: ground_m
  GAIN: gain_dbi
  ANTENNA_SIZE: ignore
  POWER_IND: ignore
  LPON_CENTER_LATITUDE: ignore
  LPON_CENTER_LONGITUDE: ignore
