# Two microwave hops, from their stations to the verdict of F.1094. The terrain and the climate are example data.
# With terrain and the ITU's maps installed, leave out profile, log_k, dn75 and rain_rate_mm_h.
version: 1
name: Hops from Ridge

checks:
  - id: ridge-to-valley-7ghz
    calculation: degradation/hop
    input:
      frequency_mhz: 7500
      bandwidth_hz: 28e6
      polarization: vertical
      tx_power_dbw: -2          # 28 dBm
      tx_latitude_deg: 48.0
      tx_longitude_deg: 11.0
      tx_height_m: 25
      tx_gain_dbi: 40.8
      tx_feeder_loss_db: 1.5
      rx_latitude_deg: 48.36
      rx_longitude_deg: 11.0
      rx_height_m: 35
      rx_gain_dbi: 40.8
      rx_feeder_loss_db: 1.5
      noise_figure_db: 4
      threshold_dbw: -100       # -70 dBm
      diversity: {antenna_spacing_m: 10}
      profile:
        distance_km: [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32, 34, 36, 38, 40]
        height_m: [640, 605, 580, 572, 585, 566, 550, 561, 578, 570, 548, 530, 522, 535, 556, 541, 520, 512, 526, 548, 575]
      log_k: -4.7
      dn75: 20
      rain_rate_mm_h: 32
      objectives: {sesr: 2e-5, unavailability_ratio: 1e-4}
      interferers:
        - {name: satellite downlink, category: co_primary, i_over_n_db: -12}
      interfering_links:
        - id: neighbouring hop
          frequency_mhz: 7500
          emission_designator: 28M0D7W
          eirp_dbw: 35
          tx_latitude_deg: 48.2
          tx_longitude_deg: 11.05
          tx_ground_m: 540
          tx_height_m: 30
          tx_gain_dbi: 37
          rx_latitude_deg: 48.1
          rx_longitude_deg: 11.5
          rx_ground_m: 560
          rx_height_m: 40
          rx_gain_dbi: 37

  - id: ridge-to-town-23ghz
    calculation: degradation/hop
    input:
      frequency_mhz: 23000
      bandwidth_hz: 28e6
      polarization: vertical
      tx_power_dbw: -11         # 19 dBm
      tx_latitude_deg: 48.0
      tx_longitude_deg: 11.0
      tx_height_m: 20
      tx_gain_dbi: 40.5
      rx_latitude_deg: 47.928
      rx_longitude_deg: 11.0
      rx_height_m: 20
      rx_gain_dbi: 40.5
      noise_figure_db: 6
      required_c_over_n_db: 20
      profile:
        distance_km: [0, 0.8, 1.6, 2.4, 3.2, 4, 4.8, 5.6, 6.4, 7.2, 8]
        height_m: [640, 622, 610, 604, 612, 618, 606, 595, 598, 607, 620]
        clutter_height_m: [0, 0, 0, 0, 15, 15, 15, 0, 0, 0, 0]
      log_k: -4.7
      dn75: 20
      rain_rate_mm_h: 32
      objectives: {sesr: 2e-5, unavailability_ratio: 1e-4}
      fixed_service_shares_percent: {equipment failures: 40}
      interferers:
        - {name: hop on the next roof, category: fixed_service, i_over_n_db: -6}
        - {name: radar spurious, category: unwanted_emission, i_over_n_db: -20}
