version: 1
name: Every feature of the plan format
description: Anchors, unquoted text, files with options, and each kind of requirement.
definitions:
  hop: &hop {frequency_mhz: 1e3, distance_km: 010}
march: &march {period_start: 2025-03-01T00:00:00Z, period_end: 2025-04-01T00:00:00Z}
checks:
  - id: 007
    description: 32.45 + 60 + 40 dB
    calculation: propagation/free-space
    input: {<<: *hop, distance_km: 100}
    require:
      basic_transmission_loss_db: {min: 132.44, max: 132.46}
      method.recommendation: {equals: ITU-R P.525}
  - id: no
    calculation: availability/interruptions
    input:
      <<: *march
      objective_percent: 99.9
      events: {file: log.csv, timezone: +01:00, date_order: dmy, decimal: comma, columns: {Raised: start}, labels: {GW: les}}
    require:
      interruption_s: {equals: 690}
      interruptions[*].duration_s: {min: 90}
      interruptions[-1].start: {equals: "2025-03-05T09:00:00Z"}
