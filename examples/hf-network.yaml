# A coastal HF network at dusk, from signals and noise that a prediction program gave (P.842).
version: 1
name: Coastal HF network

definitions:
  receiver: &receiver
    bandwidth_hz: 3000
    required_snr_db: 13
    high_latitude: false
    noise:
      atmospheric: {median_db: 44.5, upper_decile_db: 8.1, lower_decile_db: 6.9}
      man_made: {median_db: 43.6, upper_decile_db: 9.2, lower_decile_db: 4.6}
      galactic: {median_db: 32.4}

checks:
  - id: harbour-to-cape
    calculation: reliability/basic-circuit
    input: {<<: *receiver, frequency_mhz: 6.9, basic_muf_mhz: 9.4, signal_dbw: -92}
    require:
      basic_reliability_percent: {min: 90}

  - id: cape-to-island-with-interference
    calculation: reliability/overall-circuit
    input:
      <<: *receiver
      frequency_mhz: 7.4
      basic_muf_mhz: 10.1
      signal_dbw: -94
      required_sir_db: 10
      interferers:
        - {name: broadcaster 5 kHz up, signal_dbw: -97, protection_ratio_db: -21, basic_muf_mhz: 12, high_latitude: false}
    require:
      overall_reliability_percent: {min: 85}
      compatibility_percent: {min: 90}

  - id: harbour-to-island
    description: End to end, and with no circuit that everything hangs on
    calculation: reliability/network
    input:
      source: Harbour
      destination: Island
      circuits:
        - {terminals: [Harbour, Cape], reliability_percent: 96}
        - {terminals: [Cape, Island], reliability_percent: 86}
        - {terminals: [Harbour, Lighthouse], reliability_percent: 91}
        - {terminals: [Lighthouse, Island], reliability_percent: 88}
        - {terminals: [Cape, Lighthouse], reliability_percent: 98}
        - {terminals: [Harbour, Island], reliability_percent: 55}
    require:
      independent_reliability_percent: {min: 98}
      ranking[*].loss_if_failed_percent: {max: 10}
