# A geostationary satellite, low in the west, interferes with a 19 GHz hop that points almost at it.
# The first check predicts I/N and limits it to -13 dB; the second charges that I/N to the hop's objective (F.1094).
version: 1
name: Satellite into a fixed link

definitions:
  i_over_n: &i_over_n -13

checks:
  - id: interference
    calculation: interference/study
    input:
      victim: {bandwidth_hz: 28e6, noise_figure_db: 5, criteria: [fixed]}
      interferers:
        - name: satellite at 55° W
          eirp_dbw: 60
          emission_bandwidth_hz: 36e6
          rx_gain_dbi: 12
          propagation:
            method: p619
            frequency_mhz: 19000
            time_percent: 20
            earth_latitude_deg: 46.95
            earth_longitude_deg: 7.44
            earth_height_km: 0.55
            space_latitude_deg: 0
            space_longitude_deg: -55
            space_height_km: 35786
            n_wet: 45
            earth_gain_dbi: 12
            polarization: {loss_db: 3}  # A circular wave into a linear antenna.
    require:
      i_over_n_db: {max: *i_over_n}

  - id: degradation
    calculation: degradation/assessment
    input:
      objectives: {sesr: 2e-4}
      sources:
        - {name: multipath fading, category: fixed_service, degradation: {sesr: 1.3e-4}}
        - {name: satellite at 55° W, category: co_primary, i_over_n_db: *i_over_n}
