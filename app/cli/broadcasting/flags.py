"""The arguments of `radiorel schedule`. Each that stands for a field of the request is stored under its name."""

import argparse
import re

from app.cli.paths import user_path

FORMATS = ("text", "json", "html", "csv", "hours", "collisions", "channels", "svg", "png")
NOISE_CATEGORIES = ("city", "residential", "rural", "quiet_rural", "quiet", "noisy")


def _numbers(text: str) -> list[int]:
    if not re.fullmatch(r"\s*[0-9]{1,9}([,\s]+[0-9]{1,9})*[,\s]*", text):
        raise argparse.ArgumentTypeError(f"write numbers with commas between them, not {text!r}")
    return [int(number) for number in re.findall("[0-9]+", text)]


def add_schedule_flags(command: argparse.ArgumentParser) -> None:
    """Add the arguments to the command's parser."""
    command.add_argument(
        "schedule", type=user_path, metavar="FILE", help="the season's schedule in the ITU's text format, or HFCC's zip"
    )

    files = command.add_argument_group(
        "files", "A table that is not named comes from the zip, from the schedule's folder, or from the data directory."
    )
    for flag, field, text in (
        ("--sites", "sites", "the table of sites, site.txt"),
        ("--antennas", "antennas", "the table of antenna codes, antenna.txt"),
        ("--test-points", "test_points", "the test points: cirafp.911, or a table"),
        ("--previous", "previous_schedule", "an earlier schedule: show which collisions are new or gone"),
        ("--protection-ratios", "protection_ratios", "a table of wanted, interferer, offset_khz and ratio_db"),
        ("--request", "request", "any other fields of hf/schedule, as JSON or YAML; flags override them"),
    ):
        files.add_argument(flag, dest=field, type=user_path, metavar="FILE", help=text)
    files.add_argument("--encoding", metavar="NAME", help="encoding of files that are neither Latin-1 nor Unicode")

    add = command.add_argument_group("selection", "By default all requirements, on Resolution 535's three dates.")
    add.add_argument(
        "--date", dest="dates", action="append", metavar="YYYY-MM-DD", help="date to assess; may be repeated"
    )
    who = add.add_mutually_exclusive_group()
    who.add_argument(
        "--numbers", type=_numbers, action="extend", metavar="N,N", help="numbers of the requirements to assess"
    )
    who.add_argument(
        "--broadcaster", metavar="CODE", help="assess this broadcaster's requirements; all others still interfere"
    )
    add.add_argument("--rank-channels", type=int, metavar="N", help="rank the channels of this requirement's band")
    add.add_argument("--all-bands", action="store_true", help="with --rank-channels, rank the channels of all bands")

    terms = command.add_argument_group("conditions")
    terms.add_argument(
        "--noise", dest="man_made_noise", choices=NOISE_CATEGORIES, help="man-made noise at the listeners (no default)"
    )
    sun = terms.add_mutually_exclusive_group()
    sun.add_argument(
        "--sunspot-number",
        type=float,
        metavar="R12",
        help="smoothed sunspot number (default: from the installed series)",
    )
    sun.add_argument(
        "--solar-activity",
        choices=["minimum", "mean", "maximum"],
        help="solar activity, as a level of an average cycle",
    )
    terms.add_argument("--required-snr-db", type=float, metavar="DB", help="required S/N for DSB (default: 34)")
    terms.add_argument(
        "--drm-required-snr-db",
        type=float,
        metavar="DB",
        help="required S/N for DRM; without it DRM reliability is not computed",
    )

    limits = command.add_argument_group("objectives")
    for figure in ("service", "area", "mean"):
        text = f"minimum {figure} reliability, with interference, in every assessed hour"
        limits.add_argument(f"--min-{figure}-reliability-percent", type=float, metavar="P", help=text)
    limits.add_argument(
        "--max-collisions",
        type=int,
        metavar="N",
        help="maximum total of collisions that the assessed requirements suffer",
    )
    limits.add_argument(
        "--max-new-collisions", type=int, metavar="N", help="maximum number of collisions that are new since --previous"
    )
    limits.add_argument("--accept", action="append", metavar="GAP", help="pass in spite of this kind of gap")

    out = command.add_argument_group("outputs", "All come from one run. csv is the table of requirements.")
    out.add_argument("--format", choices=FORMATS, help="report format (default: by the output's suffix, or else text)")
    out.add_argument(
        "--output", type=user_path, metavar="FILE", help="write the report to this file, not to standard output"
    )
    out.add_argument(
        "--report", action="append", default=[], metavar="FORMAT=FILE", help="write a further report; may be repeated"
    )
    out.add_argument(
        "--map",
        type=user_path,
        metavar="FILE",
        help="coverage map, PNG or SVG; with several requirements, each file name gets the number",
    )
    out.add_argument(
        "--chart", type=user_path, metavar="FILE", help="chart of reliability and collisions by hour, PNG or SVG"
    )
    out.add_argument("--band", type=int, metavar="MHZ", help="the band of the chart, such as 9")
