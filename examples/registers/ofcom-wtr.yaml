# Table options for the fixed links of Ofcom's Wireless Telegraphy Register, WTR.csv (United Kingdom).
# Tested on an invented file with its headings. Check the units against your download.
only: {Product Code: "301010"}  # Add the codes of other services in your band: 301010|...
columns:
  Licence Number: id
  Station Type: role
  Latitude(Deg): latitude_deg
  Longitude(Deg): longitude_deg
  Height Above Sea Level: ground_m
  Antenna Height: height_m
  Antenna AZIMUTH: azimuth_deg
  Antenna Elevation: elevation_deg
  Antenna Gain: gain_dbi
  Antenna ERP: erp  # 2.15 dB is added, which overstates an interferer whose ERP type is e.i.r.p.
  Antenna ERP Unit: eirp_unit
  Antenna ERP Type: ignore
  Antenna Polarisation: polarization
  Feeding Loss: feeder_loss_db
  Emission Code: ignore
  SID_LAT_N_S: ignore
  SID_LAT_DEG: ignore
  SID_LAT_MIN: ignore
  SID_LAT_SEC: ignore
  SID_LONG_E_W: ignore
  SID_LONG_DEG: ignore
  SID_LONG_MIN: ignore
  SID_LONG_SEC: ignore
