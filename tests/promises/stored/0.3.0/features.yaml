version: 1
name: Features since 0.3.0, with numbers from arithmetic
definitions:
  september: &september {period_start: "2026-09-01T00:00:00Z", period_end: "2026-10-01T00:00:00Z"}
  dish: &dish {antenna: dish}
  link: &link {bandwidth_hz: 28e6, tx_power_dbw: -10, tx_ground_m: 600, tx_height_m: 30, tx_gain_dbi: 40,
               rx_ground_m: 600, rx_height_m: 30, rx_gain_dbi: 40}
  leg: &leg {latitude_deg: 51.5, longitude_deg: -0.14, earth_height_km: 0.03, space_longitude_deg: 28.2, polarization: horizontal,
             rain_rate_mm_h: 26.5, rain_height_km: 2.45, n_wet: 50.4, cloud_liquid_kg_m2: 0.4, humid_gas_db: 0.2,
             antenna_diameter_m: 3.7, c_over_n_db: 20}
  victim: &victim {latitude_deg: 60, longitude_deg: 25, height_m: 60, frequency_mhz: 11200, bandwidth_hz: 1e6,
                   noise_temperature_k: 900, gain_dbi: 0}
  at_sea: &at_sea {ground: sea_water, service: ssb-voice, solar_activity: minimum, tx_power_w: 1000}
checks:
  - id: route
    description: >-
      Case p530-outage-01 of tests/reference/p530-outage.jsonl as a route, which misses its 0.002 % too.
      Free space takes 32.448 + 20 lg 7000 + 20 lg 27.398 = 138.104 dB
    calculation: degradation/route
    input:
      sites:
        - {name: A, latitude_deg: 35.0, longitude_deg: 113.7}
        - {name: B, latitude_deg: 35.2464, longitude_deg: 113.7}
      antennas: [{name: dish, gain_dbi: 36.8, xpd_db: 35}]
      radios:
        - name: radio
          bandwidth_hz: 56e6
          noise_figure_db: 5
          xpic_improvement_db: 17.8
          modulations:
            - {name: 64QAM, capacity_mbps: 280, tx_power_dbw: -7.6, threshold_dbw: -100.5, required_c_over_i_db: 31.3,
               signature: {width_mhz: 57, depth_db: 28.1, delay_ns: 6.3},
               non_minimum_phase_signature: {width_mhz: 40.1, depth_db: 14.6, delay_ns: 6.3}}
      hops:
        - {a: {<<: *dish, site: A, height_m: 80}, b: {<<: *dish, site: B, height_m: 137}, radio: radio,
           frequency_mhz: 7000, return_frequency_mhz: 7161, polarization: horizontal, dual_polarization: true,
           profile: {distance_km: [0, 6.85, 13.699, 20.549, 27.398], height_m: [518, 518, 518, 518, 518]}}
      log_k: -4.63
      dn75: 43
      rain_rate_mm_h: 87.2
      objectives: {sesr: 2e-5, unavailability_ratio: 1e-4}
    require:
      passed: {equals: false}
      hops[0].forward.free_space_loss_db: {min: 138.09, max: 138.12}
      hops[0].forward.modulations[0].outage.selective_worst_month_percent: {min: 0.0007755, max: 0.0007757}
  - id: assignment
    description: A site sends in one half of the band only, so a ring of three loses one link
    calculation: interference/assignment
    input:
      register: []
      propagation: {method: free-space}
      noise_figure_db: 5
      arrangement: {first_mhz: 7442, spacing_mhz: 28, count: 4, duplex_spacing_mhz: 154}
      proposed:
        - {<<: *link, id: AB, tx_latitude_deg: 48.0, tx_longitude_deg: 11.0, rx_latitude_deg: 48.2, rx_longitude_deg: 11.0}
        - {<<: *link, id: BC, tx_latitude_deg: 48.2, tx_longitude_deg: 11.0, rx_latitude_deg: 48.1, rx_longitude_deg: 11.3}
        - {<<: *link, id: CA, tx_latitude_deg: 48.1, tx_longitude_deg: 11.3, rx_latitude_deg: 48.0, rx_longitude_deg: 11.0}
    require:
      passed: {equals: false}
      assigned_count: {equals: 2}
  - id: named-register
    description: Case screening-06 of tests/reference/screening.jsonl, against the register in data/
    calculation: interference/screening
    input:
      register_name: national
      propagation: {method: free-space}
      noise_figure_db: 5
      proposed:
        - {id: new, frequency_mhz: 6345.49, bandwidth_hz: 30e6, eirp_dbw: 36.3,
           tx_latitude_deg: 45.8947, tx_longitude_deg: -108.3474, tx_ground_m: 1115, tx_height_m: 125, tx_gain_dbi: 41.5,
           rx_latitude_deg: 46.0319, rx_longitude_deg: -108.0682, rx_ground_m: 1005.2, rx_height_m: 44.2, rx_gain_dbi: 41.5}
    require:
      passed: {equals: false}
      cases[0].i_over_n_db: {min: 2.96, max: 3.16}
      cases[1].i_over_n_db: {min: 2.21, max: 2.41}
  - id: nsma
    description: The file has 38.8 dBi, less 35 dB at 2.5°
    calculation: antennas/dish
    input: {nsma: {file: dish.adf}, frequency_mhz: 6200, off_axis_deg: [2.5]}
    require:
      gain_dbi[0]: {min: 3.79, max: 3.81}
  - id: antenna-loss
    description: 5 dBi less 2 dB
    calculation: antennas/hf
    input:
      antenna: {type: fixed, gain_dbi: 5, loss_by_frequency: [{frequency_mhz: 2, loss_db: 10}, {frequency_mhz: 8, loss_db: 2}]}
      frequency_mhz: 8
      off_axis_deg: [0]
      elevation_deg: [20]
    require:
      gain_dbi[0]: {min: 2.999, max: 3.001}
  - id: ground-wave
    description: 1 kW from a short vertical gives 300 mV/m at 1 km, so 89.5 dB(µV/m) at 10 km. The sea takes under 0.3 dB
    calculation: hf/circuit
    input:
      <<: *at_sea
      tx_latitude_deg: 50
      tx_longitude_deg: -7
      rx_latitude_deg: 50.09
      rx_longitude_deg: -7
      tx_antenna: &vertical {type: fixed, gain_dbi: 4.77, polarization: vertical}
      rx_antenna: *vertical
      frequencies_mhz: [2.182]
      month: 7
      hours_utc: [12]
      min_elevation_deg: 5
      man_made_noise: {readings: [{frequency_mhz: 2, power_dbm: -85}, {frequency_mhz: 8, power_dbm: -100}], bandwidth_hz: 3000}
    require:
      predictions[0].ground_wave.field_strength_dbuv_m: {min: 89.2, max: 89.8}
  - id: net
    description: The ground wave serves both ships at 10 km all day, so their net needs one of the frequencies
    calculation: hf/network-plan
    input:
      <<: *at_sea
      stations:
        - {name: Coast, latitude_deg: 50, longitude_deg: -7, max_channels: 1}
        - {name: North, latitude_deg: 50.09, longitude_deg: -7}
        - {name: South, latitude_deg: 49.91, longitude_deg: -7}
      circuits: [{terminals: [Coast, North], net: Working}, {terminals: [Coast, South], net: Working}]
      antenna: *vertical
      man_made_noise: rural
      frequencies_mhz: [2.3, 4.146]
      months: [1]
      target_reliability_percent: 90
    require:
      frequency_count: {equals: 1}
  - id: transponder
    description: >-
      Three ratios of 20 dB add up to 20 - 10 lg 3 = 15.229 dB. The beam is 70 λ/D = 0.4848° wide at 11.7 GHz
    calculation: availability/channel
    input:
      components:
        - name: relay
          sun_outages: {year: 2027, sun_temperature_k: 15000}
          transponder:
            uplink: {<<: *leg, direction: uplink, frequency_mhz: 14250}
            downlink: {<<: *leg, direction: downlink, frequency_mhz: 11700, noise_temperature_k: 140}
            c_over_i_db: 20
            required_c_over_n_plus_i_db: 6
    require:
      transponders[0].clear_sky_margin_db: {min: 9.228, max: 9.230}
      satellite_paths[1].sun_outages.beamwidth_deg: {min: 0.4843, max: 0.4853}
  - id: worst-month
    description: 100 h in 10,000 h is 1 % in every month, which is half of what the objective allows
    calculation: availability/channel
    input: {time_basis: worst_month, objective_percent: 98, components: [{name: terminal, mtbf_h: 9900, mttr_h: 100}]}
    require:
      causes.equipment.share_of_objective_percent: {min: 49.999, max: 50.001}
  - id: series
    description: Two samples of 10 s in a row are below the limit
    calculation: availability/measurements
    input:
      period_start: "2026-09-01T00:00:00Z"
      period_end: "2026-09-01T00:01:00Z"
      sample_interval_s: 10
      limits: [{name: esn0_db, min: 4.5}]
      series: {start: "2026-09-01T00:00:00Z", count: 6, columns: [{name: esn0_db, values: [8.1, 3.2, 2.9, 7.4, 8.0, 8.2]}]}
    require:
      interruption_s: {equals: 20}
  - id: options-file
    description: The two live rows last 36 minutes each
    calculation: availability/interruptions
    input: {<<: *september, events: {file: outages.csv, options: outages-options.yaml}}
    require:
      interruption_s: {equals: 4320}
  - id: no-header
    description: One outage of 36 minutes
    calculation: availability/interruptions
    input: {<<: *september, events: {file: bare-outages.csv, header: none, columns: {B: start, C: end}}}
    require:
      interruption_s: {equals: 2160}
  - id: surroundings
    description: >-
      Free space takes 90.724 dB, and the clutter of case p2108-clutter-003 of tests/reference/p2108.jsonl 20.117 dB
    calculation: interference/study
    input:
      victim: {bandwidth_hz: 1e6, noise_dbw: -130}
      criteria: [{time_percent: 20, max_i_over_n_db: -10}]
      interferers:
        - {eirp_dbw: -30, rx_gain_dbi: 0, propagation: {method: free-space, frequency_mhz: 3280, distance_km: 0.25},
           surroundings: {tx_clutter_location_percent: 50}}
    require:
      i_over_n_db: {min: -10.86, max: -10.82}
  - id: fixed-station
    description: Free space takes 133.44 dB over 0.09° of latitude at 11.2 GHz, and kTB is -139.06 dBW
    calculation: interference/simulation
    input:
      victim: *victim
      sources:
        - {name: mast, type: stations, propagation: {method: free-space},
           stations: [{latitude_deg: 60.09, longitude_deg: 25, height_m: 60, eirp_dbw: -10}]}
      samples: 1000
    require:
      mean_i_over_n_db: {min: -4.42, max: -4.34}
  - id: element-sets
    description: >-
      The satellite is in view for some percent of the time. Then -120 dB(W/m²) on λ²/4π = -42.44 dB(m²) stands
      against -139.06 dBW
    calculation: interference/simulation
    input:
      victim: *victim
      sources:
        - {name: invented, type: satellites, tle: {file: invented.tle}, duration_h: 720, reference_bandwidth_hz: 1e6,
           pfd_mask: [{arrival_angle_deg: 0, pfd_dbw_m2: -120}, {arrival_angle_deg: 90, pfd_dbw_m2: -120}]}
      refraction: false
      gases: false
      time_percents: [1]
      samples: 5000
    require:
      i_over_n_db[0]: {min: -23.43, max: -23.33}
