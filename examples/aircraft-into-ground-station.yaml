# The Handbook's P.528 scenario (§ 6.2 and A2): an aircraft at 10 km, 800 km from a ground station, at 5.1 GHz.
# The Handbook gives only the loss. The e.i.r.p. and the receiver here are invented.
version: 1
name: Aircraft into a ground station

definitions:
  path: &path
    frequency_mhz: 5100
    low_height_m: 15
    high_height_m: 10000
    distance_km: 800
    polarization: horizontal
    time_percent: 50

checks:
  - id: the-handbooks-path
    description: Edition 5's table gives 244.1 dB; the Handbook reads 250 dB off a graph of edition 3
    calculation: propagation/p528
    input: *path
    require:
      basic_transmission_loss_db: {min: 244.0, max: 244.2}

  - id: distance-that-protects-the-receiver
    calculation: coordination/separation
    input:
      budget: {eirp_dbw: 20, rx_gain_dbi: 12, bandwidth_hz: 1e6, noise_figure_db: 4, max_i_over_n_db: -6}
      propagation: {<<: *path, method: p528, time_percent: 5}
    require:
      separation_distance_km: {max: 500}
