# A route of two hops with adaptive modulation. The terrain, the climate and the equipment are example data.
version: 1
name: Ridge to Tower

checks:
  - id: ridge-to-tower
    calculation: degradation/route
    input:
      sites:
        - {name: Ridge, latitude_deg: 48.00, longitude_deg: 11.000}
        - {name: Valley, latitude_deg: 48.36, longitude_deg: 11.000}
        - {name: Tower, latitude_deg: 48.45, longitude_deg: 11.235}
      antennas:
        - {name: dish, gain_dbi: 40.8, diameter_m: 1.8}
      radios:
        - name: radio
          emission_designator: 28M0D7W
          noise_figure_db: 4
          modulations:
            - {name: 16QAM, capacity_mbps: 90, tx_power_dbw: -2, threshold_dbw: -110, signature: {width_mhz: 28, depth_db: 28}}
            - {name: 256QAM, capacity_mbps: 180, tx_power_dbw: -5, threshold_dbw: -98, signature: {width_mhz: 28, depth_db: 22}}
      hops:
        - a: {site: Ridge, antenna: dish, height_m: 25, diversity: {antenna_spacing_m: 10}}
          b: {site: Valley, antenna: dish, height_m: 35, diversity: {antenna_spacing_m: 10}}
          radio: radio
          frequency_mhz: 7442
          return_frequency_mhz: 7596
          polarization: vertical
          profile:
            distance_km: [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32, 34, 36, 38, 40]
            height_m: [640, 605, 580, 572, 585, 566, 550, 561, 578, 570, 548, 530, 522, 535, 556, 541, 520, 512, 526, 548, 575]
        - a: {site: Valley, antenna: dish, height_m: 30}
          b: {site: Tower, antenna: dish, height_m: 30}
          radio: radio
          frequency_mhz: 7624         # Valley sends in the upper half on both hops
          return_frequency_mhz: 7470
          polarization: horizontal
          profile:
            distance_km: [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20]
            height_m: [575, 552, 540, 548, 561, 550, 532, 528, 545, 566, 590]
      log_k: -4.7
      dn75: 20
      rain_rate_mm_h: 32
      objectives: {sesr: 1e-4, unavailability_ratio: 3e-4}
      reference_length_km: 250        # the route's 60 km get 24 % of these
      min_capacity_mbps: 90
    require:
      mean_capacity_mbps: {min: 179}
