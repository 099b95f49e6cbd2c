"""A small invented season. Its sites, antenna codes, test points and further criteria are not the ITU's."""

from typing import Any

_SCHEDULE = (
    "; A26 An invented schedule\n"
    " 9500 1800 2000 28                             NOR  250 115       0   2 "
    "1234567 290326 251026 D  9600 Eng        XXX RNO RNO   101\n"
    " 7300 2000 2130 37                             NOR  100 190       0   2 "
    "1234567 290326 251026 D       Eng        XXX RNO RNO   102\n"
    " 9500 1900 2100 27,28W                         EST  100 295       0   1 "
    "1234567 290326 251026 D       Eng        XXX VOE VOE   201\n"
    " 9505 1800 1900 37                             SUD   50 340       0   2 "
    "1234567 290326 251026 D       Eng        XXX RSU RSU   301\n"
    " 9510 1800 2000 28                             SUD   50 20        0   2 "
    "1234567 290326 251026 N       Eng        XXX RSU RSU   302\n"
    " 7300 2100 2200 28                             EST   50 320       0   2 "
    "1234567 290326 251026 D       Eng        XXX VOE VOE   202\n"
    "11700 1800 1900 27,28                          EST  100 295       0   1 "
    "1234567 290326 251026 T       Eng        XXX VOE VOE   203\n"
)
_SITES = """\
NOR Northmoor                      XXX 54N30 002W30
EST Eastfield                      XXX 40N00 044E00
SUD Southsands                     XXX 27N00 002E00
"""
_ANTENNAS = """\
  1 AHR(S)4/4/0.5
  2 AHR(S)2/2/0.5
"""
_POINTS = [
    (1, 27, "NW", 56, -4),
    (2, 27, "SE", 47, 2),
    (3, 28, "NW", 52, 10),
    (4, 28, "NE", 52, 20),
    (5, 28, "SW", 44, 11),
    (6, 28, "SE", 45, 23),
    (7, 37, "NW", 41, -6),
    (8, 37, "NE", 40, 0),
    (9, 37, "SW", 33, -6),
    (10, 37, "SE", 34, 5),
]
_POINT_FIELDS = ("point", "zone", "quadrant", "latitude_deg", "longitude_deg")
_SEASON: dict[str, Any] = {
    "schedule": _SCHEDULE,
    "sites": _SITES,
    "antennas": _ANTENNAS,
    "test_points": [dict(zip(_POINT_FIELDS, point, strict=True)) for point in _POINTS],
    "date": "2026-07-15",
    "sunspot_number": 70,
    "man_made_noise": "rural",
}
_CRITERIA: dict[str, Any] = {
    "ssb_required_snr_db": 28,
    "drm_required_snr_db": 20,
    "drm_minimum_field_dbuv_m": 25,
    "protection_ratios": [
        {"offset_khz": 5, "ratio_db": 14},
        {"offset_khz": 10, "ratio_db": -15},
        {"wanted": "dsb", "interferer": "drm", "offset_khz": 10, "ratio_db": -10},
        {"wanted": "dsb", "interferer": "drm", "offset_khz": 5, "ratio_db": 20},
        {"wanted": "drm", "interferer": "dsb", "offset_khz": 5, "ratio_db": 3},
        {"wanted": "drm", "interferer": "dsb", "offset_khz": 10, "ratio_db": -25},
    ],
}

EXAMPLES = {
    "An invented evening in Europe": _SEASON | _CRITERIA | {"include_points": True},
    "Another channel for one requirement": _SEASON | _CRITERIA | {"numbers": [101], "rank_channels": {"number": 101}},
    "A broadcaster's objectives, against the previous issue": _SEASON
    | _CRITERIA
    | {
        "broadcaster": "RNO",
        "previous_schedule": _SCHEDULE.replace(" 9500 1900", " 9600 1900"),
        "objectives": {"min_mean_reliability_percent": 50, "max_new_collisions": 0},
    },
}
