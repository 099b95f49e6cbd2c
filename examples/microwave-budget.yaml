# What other services may cost a 7.5 GHz hop (the sharing Handbook and F.1094).
version: 1
name: Ridge to Valley, 7.5 GHz

checks:
  - id: long-term-interference
    calculation: interference/assessment
    input:
      bandwidth_hz: 28e6
      noise_figure_db: 4
      carrier_dbw: -68
      criteria: [fixed]
      min_c_over_n_plus_i_db: 50
      interferers:
        - {name: parallel hop, tx_power_dbw: -3, tx_gain_dbi: 2, rx_gain_dbi: 4, loss_db: 139.5}
        - {name: earth station, eirp_dbw: 24, rx_gain_dbi: -5, loss_db: 154, emission_bandwidth_hz: 72e6}

  - id: degradation-budget
    calculation: degradation/assessment
    input:
      objectives: {sesr: 2e-4}
      sources:
        - {name: multipath fading, category: fixed_service, degradation: {sesr: 1.3e-4}}
        - {name: parallel hop, category: fixed_service, i_over_n_db: -11}
        - {name: earth station, category: co_primary, i_over_n_db: -13.6}
        - {name: radar spurious, category: unwanted_emission, i_over_n_db: -24}
