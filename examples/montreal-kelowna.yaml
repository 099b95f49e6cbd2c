# The Handbook's HF scenario (§ 6.3 and A3): Montreal to Kelowna at 12 UTC, with a co-channel station in Grand Rapids.
# Its Yagis and curtain are not printed as patterns, so their stated gains are used instead in every direction.
# That is the worst case for interference.
version: 1
name: Montreal to Kelowna

definitions:
  circuit: &circuit
    tx_latitude_deg: 45.52
    tx_longitude_deg: -73.57
    tx_power_dbw: 30
    tx_antenna: {type: fixed, gain_dbi: 13.4}
    rx_latitude_deg: 49.88
    rx_longitude_deg: -119.48
    rx_antenna: {type: fixed, gain_dbi: 13.4}
    man_made_noise: rural
    sunspot_number: 51
    hours_utc: [12]
    frequencies_mhz: [10.125]
    bandwidth_hz: 7000
    required_snr_db: 15

checks:
  - id: july-against-noise
    calculation: hf/circuit
    input: {<<: *circuit, month: 7}
    require:
      hours[*].reception_reliability_percent: {min: 50}

  - id: july-with-grand-rapids
    description: Shows the harm that the Handbook finds in summer
    calculation: hf/circuit
    input:
      <<: *circuit
      month: 7
      required_sir_db: 15
      interferers:
        - name: Grand Rapids
          tx_latitude_deg: 42.97
          tx_longitude_deg: -85.67
          tx_power_dbw: 30
          tx_antenna: {type: fixed, gain_dbi: 22.1}
    require:
      predictions[*].compatibility_percent: {max: 50}

  - id: all-day-in-july
    description: The fewest frequencies that serve every hour
    calculation: hf/frequency-plan
    input:
      <<: *circuit
      month: 7
      hours_utc: [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22]
      frequencies_mhz: [5.8, 7.6, 9.1, 10.125, 12.2, 14.6, 17.4]
      target_reliability_percent: 60
    require:
      frequency_count: {max: 3}
