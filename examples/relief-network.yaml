# A relief network in South Sudan: one set of frequencies for a base and five field stations, all year (P.533, P.842).
# The check passes if every circuit meets the target both ways in every hour. See docs/guides/hf/network-plan.md.
version: 1
name: Relief network

checks:
  - id: voice-all-year
    calculation: hf/network-plan
    input:
      service: ssb-voice
      target_reliability_percent: 60
      solar_activity: mean
      timezone: Africa/Juba

      # Defaults for every station.
      tx_power_w: 125
      antenna: {type: dipole, height_m: 12, ground: medium_dry_ground, azimuth_deg: 0}
      man_made_noise: rural

      stations:
        - {name: Juba, locator: KJ54tu, tx_power_w: 400, man_made_noise: residential}
        - {name: Bentiu, locator: KJ49vg}
        - {name: Malakal, locator: KJ59tm}
        - {name: Rumbek, locator: KJ46ut}
        - {name: Wau, locator: KJ37xq}
        - {name: Yambio, locator: KJ44en}

      # Without this list, every station works every other.
      circuits:
        - {terminals: [Juba, Bentiu]}
        - {terminals: [Juba, Malakal]}
        - {terminals: [Juba, Rumbek]}
        - {terminals: [Juba, Wau]}
        - {terminals: [Juba, Yambio]}
        - {terminals: [Bentiu, Malakal]}

      # The candidate frequencies. They are example data: use those of your own licence.
      frequencies_mhz: [2.65, 3.19, 3.82, 4.49, 5.12, 5.81, 6.83, 7.53, 8.12, 9.15, 10.24]
    require:
      frequency_count: {max: 4}
