# The Handbook's P.1812 scenario (§ 6.6 and A6): how far must a mobile stay from an earth station near Houston?
# The profile is an invented coastal plain, and ΔN and N0 are typical values. On its own terrain the
# Handbook finds 90 km. The earth station is the fixed end, so it is the path's transmitter: the loss is reciprocal.
version: 1
name: Mobiles into an earth station

checks:
  - id: in-band-separation
    calculation: coordination/separation
    input:
      budget: {eirp_dbw: -6.3, rx_gain_dbi: 34, max_interference_dbw: -139}
      propagation:
        method: p1812
        frequency_mhz: 1741
        time_percent: 10
        tx_latitude_deg: 29.56
        tx_longitude_deg: -95.09
        rx_latitude_deg: 30
        rx_longitude_deg: -94
        tx_height_m: 6
        rx_height_m: 1.5
        polarization: vertical
        delta_n: 50
        n0: 355
        profile: {file: data/stand-in-gulf-plain.csv}
    require:
      required_loss_db: {equals: 166.7}
      safe_from_km: {max: 110}
