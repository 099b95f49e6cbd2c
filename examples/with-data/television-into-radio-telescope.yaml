# The Handbook's P.1546 scenario (§ 6.5 and A5): 1 MW of television, 246 km from a radio telescope.
# It needs P.1546's curves: radiorel data add "Tabulated field strength values.xls".
# The profile is invented, with ridges that rise to the site. On its own terrain and older curves, the Handbook
# finds 36.66 dB(µV/m). The limit on the field here is only an illustration.
version: 1
name: Television into a radio telescope

checks:
  - id: field-at-the-telescope
    calculation: propagation/p1546
    input:
      frequency_mhz: 605
      time_percent: 2
      erp_kw: 1000
      tx_height_m: 165
      rx_height_m: 139.6
      rx_environment: rural
      profile: {file: ../data/stand-in-appalachia.csv}
    require:
      steps.rx_height_correction_db: {min: 23.4, max: 23.42}
      field_strength_dbuv_m: {max: 80}
