# A broadcaster checks its own requirements against a season's schedule (Article 12 of the Radio Regulations).
# The schedule, its tables and the ratios for adjacent channels and DRM are example data. Put your own in their place.
# docs/tutorials/broadcast-season.md goes through the same season with the command `radiorel schedule`.
version: 1
name: Radio Northmoor, season A26

definitions:
  season: &season
    schedule: {file: data/stand-in-season-schedule.txt}
    sites: {file: data/stand-in-season-sites.txt}
    antennas: {file: data/stand-in-season-antennas.txt}
    test_points_file: {file: data/stand-in-season-points.csv}
    solar_activity: mean
    man_made_noise: rural
    protection_ratios:
      - {offset_khz: 5, ratio_db: 14}
      - {offset_khz: 10, ratio_db: -15}
      - {wanted: dsb, interferer: drm, offset_khz: 10, ratio_db: -10}

checks:
  - id: own-requirements
    description: The revised issue, on the three dates of Resolution 535
    calculation: hf/schedule
    input:
      <<: *season
      schedule: {file: data/stand-in-season-revised.txt}
      previous_schedule: {file: data/stand-in-season-schedule.txt}
      broadcaster: RNO
      objectives: {min_mean_reliability_percent: 60, max_new_collisions: 0}

  - id: a-channel-to-move-to
    description: In the earlier issue, the evening service to central Europe has a clear channel in its band
    calculation: hf/schedule
    input:
      <<: *season
      date: "2026-07-15"
      numbers: [101]
      rank_channels: {number: 101}
    require:
      channels[0].mean_reliability_percent: {min: 90}
      channels[0].caused_collision_count: {max: 0}
