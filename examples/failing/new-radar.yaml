# This plan fails on purpose: a second radar takes the hop beyond the 1 % that F.1094 gives to unwanted emissions.
version: 1
name: Ridge to Valley, with the proposed radar

checks:
  - id: degradation-budget
    calculation: degradation/assessment
    input:
      objectives: {sesr: 2e-4}
      sources:
        - {name: multipath fading, category: fixed_service, degradation: {sesr: 1.3e-4}}
        - {name: earth station, category: co_primary, i_over_n_db: -13.6}
        - {name: radar spurious, category: unwanted_emission, i_over_n_db: -24}
        - {name: proposed radar, category: unwanted_emission, i_over_n_db: -19}
