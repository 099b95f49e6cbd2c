# Table options for ISED's 6 GHz Stations Data Extract (Canada): a row for each receiver, and no header.
#   radiorel call interference/screening proposal.yaml --table Stations_Data_Extracts.csv --options ised-stations.yaml
header: none
rows: receivers
columns:
  4: id  # the authorization number
  10: latitude_deg
  11: longitude_deg
  12: ground_m
  14: height_m
  15: azimuth_deg
  16: elevation_deg
  18: emission_designator
  19: bandwidth_khz
  20: frequency_mhz
  21: gain_dbi
  22: feeder_loss_db
  23: polarization
labels: {A: horizontal, B: vertical}
