# A month of a maritime satellite channel, and the design figure to compare it with (M.828). The log is example data.
version: 1
name: Maritime channel, March 2025

checks:
  - id: march-availability
    calculation: availability/interruptions
    input:
      period_start: 2025-03-01T00:00:00Z
      period_end: 2025-04-01T00:00:00Z
      objective_percent: 99.8
      events: {file: data/outages-2025-03.csv}
    require:
      by_component.satellite.interruption_s: {max: 300}

  - id: design-availability
    calculation: availability/channel
    input:
      objective_percent: 99.5
      components:
        - {name: satellite, availability_percent: 99.99}
        - {name: land station, mtbf_h: 4000, mttr_h: 8, installed_units: 2, required_units: 1}
        - {name: ship terminal, mtbf_h: 10000, mttr_h: 24}
        - {name: radio path, availability_percent: 99.88}
