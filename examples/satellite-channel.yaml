# The predicted availability of a channel from a land earth station to a ship (P.618 and M.828).
# The stations and their climates are example data. The climate is given, so no map is needed.
version: 1
name: Maritime channel, as designed

checks:
  - id: feeder-link-worst-month
    calculation: availability/satellite-path
    input:
      <<: &feeder
        direction: uplink
        frequency_mhz: 14250
        latitude_deg: 51.5
        longitude_deg: -0.14
        earth_height_km: 0.03
        space_longitude_deg: -15.5
        polarization_tilt_deg: 0
        antenna_diameter_m: 4.5
        rain_rate_mm_h: 26.5
        rain_height_km: 2.45
        n_wet: 50.4
        cloud_liquid_kg_m2: 0.4
        humid_gas_db: 0.22
        margin_db: 5
        margin_over: clear_sky
      time_basis: worst_month
      objective_percent: 99.8

  - id: shore-to-ship
    calculation: availability/channel
    input:
      objective_percent: 99.5
      components:
        - {name: land station, mtbf_h: 4000, mttr_h: 8, installed_units: 2, required_units: 1}
        - {name: feeder link, satellite_path: *feeder}
        - {name: satellite, availability_percent: 99.99}
        - name: service link
          satellite_path:
            direction: downlink
            terminal: maritime
            frequency_mhz: 1540
            latitude_deg: 45
            longitude_deg: -30
            earth_height_km: 0.02
            space_longitude_deg: -15.5
            polarization_tilt_deg: 45
            noise_temperature_k: 150
            rain_rate_mm_h: 40
            rain_height_km: 3
            n_wet: 65
            cloud_liquid_kg_m2: 0.5
            link_budget:
              eirp_dbw: 18
              g_over_t_db_k: -10
              bandwidth_hz: 10000
              required_c_over_n_db: 3
              other_loss_db: 4  # The planner's allowance for sea multipath (P.680) and the ionosphere.
        - {name: ship terminal, mtbf_h: 10000, mttr_h: 24}
