# The Handbook's HF scenario (§ 6.3 and A3) as a sharing study: a station in Grand Rapids into a receiver in Kelowna.
# Its antennas are not printed as patterns, so their stated gains are used instead. The limit on I/N is invented.
version: 1
name: A sky wave into an HF receiver

definitions:
  victim: &victim {frequency_mhz: 10.125, bandwidth_hz: 7000, man_made_noise: rural}
  station: &station {name: Grand Rapids, tx_power_dbw: 30, tx_gain_dbi: 22.1, rx_gain_dbi: 13.4}
  path: &path
    method: p533
    frequency_mhz: 10.125
    tx_latitude_deg: 42.97
    tx_longitude_deg: -85.67
    rx_latitude_deg: 49.88
    rx_longitude_deg: -119.48

checks:
  - id: above-the-muf-in-january
    description: Table A3-2 gives a MUF of 6.8 MHz
    calculation: interference/study
    input:
      victim: *victim
      interferers:
        - <<: *station
          propagation: {<<: *path, months: [1], hours_utc: [12], sunspot_numbers: [51]}
    require:
      interferers[*].sky_wave.basic_muf_mhz: {min: 6.7, max: 6.9}

  - id: worst-in-summer
    description: The Handbook finds the most interference from late spring to early autumn
    calculation: interference/study
    input:
      victim: *victim
      interferers:
        - <<: *station
          propagation: {<<: *path, months: [1, 3, 5, 7, 9, 11], hours_utc: [12], sunspot_numbers: [51]}
    require:
      worst_time.month: {min: 5, max: 9}

  - id: a-beacon-that-can-share
    description: 100 mW into a vertical, at every hour and month of a solar cycle, on all but one day in ten
    calculation: interference/study
    input:
      victim: {<<: *victim, max_i_over_n_db: -6}
      interferers:
        - name: beacon
          tx_power_w: 0.1
          propagation:
            <<: *path
            solar_activities: [minimum, mean, maximum]
            time_percent: 10
            tx_antenna: {type: monopole, ground: medium_dry_ground}
            rx_antenna: {type: dipole, height_m: 12, ground: medium_dry_ground, azimuth_deg: 120}
