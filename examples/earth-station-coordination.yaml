# The Handbook's P.620 scenario (§ 6.4 and A4): the coordination distance of an inland earth station at 450 MHz.
version: 1
name: Coordination of an earth station

checks:
  - id: coordination-distance
    description: The Handbook finds 203.86 dB and 511 km
    calculation: coordination/distance
    input:
      latitude_deg: 39.26
      longitude_deg: -80.11
      frequency_mhz: 450
      time_percent: 50
      zones: [{zone: inland}]
      budget: {eirp_dbw: 16.98, rx_gain_dbi: 14.3, noise_dbw: -162.58, max_i_over_n_db: -10}
    require:
      coordination_distance_km: {min: 509, max: 513}
