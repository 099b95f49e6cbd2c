# The Handbook's P.452 scenario (§ 6.1 and A1): a VSAT 50.5 km from a space research earth station, at 14 GHz.
# The Handbook does not print its terrain. The profile here is invented low, rolling ground, so the
# loss is not its 183.2 dB.
version: 1
name: VSAT into a space research earth station

definitions:
  victim: &victim {max_interference_dbw: -146, bandwidth_hz: 1e6}
  vsat: &vsat
    name: VSAT
    eirp_dbw: 12.5
    propagation:
      method: p452
      frequency_mhz: 14000
      time_percent: 0.1
      time_basis: worst_month
      tx_latitude_deg: 38.863
      tx_longitude_deg: -77.067
      rx_latitude_deg: 38.409
      rx_longitude_deg: -77.107
      tx_height_m: 2.5
      rx_height_m: 11.35
      tx_gain_dbi: 0
      rx_gain_dbi: -10
      polarization: vertical
      delta_n: 60
      n0: 330
      profile: {file: data/stand-in-potomac.csv}

checks:
  - id: in-the-main-beam
    description: As the Handbook finds, the criterion is exceeded when the dish looks at the VSAT
    calculation: interference/study
    input:
      victim: *victim
      interferers: [{<<: *vsat, rx_gain_dbi: 65}]
    require:
      passed: {equals: false}

  - id: with-the-dish-on-its-satellite
    description: The satellite at 12° W stands some 100° from the VSAT, and a berm of 10 dB is assumed
    calculation: interference/study
    input:
      victim: *victim
      interferers:
        - {<<: *vsat, other_loss_db: 10, rx_earth_station: {max_gain_dbi: 65, diameter_m: 16.5, off_axis_deg: 100}}
