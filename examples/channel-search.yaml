# Which channel a new two-way hop should get, among the links of an example register (F.699, F.758 and F.1094).
version: 1
name: A channel for Ridge to Valley, 7 GHz

checks:
  - id: some-channel-is-free
    calculation: interference/channels
    input:
      <<: &study
        register: {file: data/register-7ghz.csv}
        propagation: {method: free-space}
        noise_figure_db: 4
        max_i_over_n_db: -10
      arrangement: {first_mhz: 7442, spacing_mhz: 28, count: 5, duplex_spacing_mhz: 154}
      proposed: &hop
        id: Ridge-Valley
        emission_designator: 28M0D7W
        polarization: vertical
        eirp_dbw: 37
        tx_latitude_deg: 48.00
        tx_longitude_deg: 11.00
        tx_ground_m: 640
        tx_height_m: 25
        tx_gain_dbi: 40.8
        rx_latitude_deg: 48.36
        rx_longitude_deg: 11.00
        rx_ground_m: 575
        rx_height_m: 35
        rx_gain_dbi: 40.8

  # The channel that the search ranks first, as it would be applied for.
  - id: the-chosen-channel
    calculation: interference/screening
    input:
      <<: *study
      proposed:
        - {<<: *hop, frequency_mhz: 7526}
        - <<: *hop
          id: Valley-Ridge
          frequency_mhz: 7680
          tx_latitude_deg: 48.36
          tx_longitude_deg: 11.00
          tx_ground_m: 575
          tx_height_m: 35
          rx_latitude_deg: 48.00
          rx_longitude_deg: 11.00
          rx_ground_m: 640
          rx_height_m: 25
