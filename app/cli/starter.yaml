# A link plan. Check it with:     radiorel check THIS-FILE
# List the calculations:          radiorel call
# See the input of one:           radiorel call hf/circuit --example
version: 1
name: My network

# Advisory warnings fail a check too, unless their code is in accept_warnings, here or on that check.
fail_on_warnings: true

checks:
  - id: london-rome
    calculation: hf/circuit
    input:
      tx_locator: IO91wm        # or tx_latitude_deg and tx_longitude_deg
      rx_locator: JN61fv
      month: 6
      solar_activity: mean      # or minimum or maximum; or year; or sunspot_number
      frequencies_mhz: [5.3, 7.1, 10.1, 14.2]
      tx_power_w: 1000
      service: ssb-voice        # See them all with: radiorel call hf/services
      man_made_noise: rural
    require:
      # Any field of the reply, with min, max or equals. [*] means every element.
      hours[*].reception_reliability_percent: {min: 80}
    # The day frequencies are above the MUF at night. The requirement is judged without them in those hours.
    accept_warnings: [above_muf]

  - id: hop-interference
    calculation: interference/assessment  # It judges its own criteria, so it needs no `require`.
    input:
      bandwidth_hz: 28e6
      noise_figure_db: 4
      max_i_over_n_db: -10
      interferers:
        - {name: parallel hop, eirp_dbw: -1, rx_gain_dbi: 4, loss_db: 142}
