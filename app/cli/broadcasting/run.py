"""`radiorel schedule`: a broadcasting season, from its file to its reports."""

import asyncio
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from app.api.operations import operations
from app.calculations.hf.broadcasting.reply import ScheduleReply
from app.cli.broadcasting.flags import FORMATS
from app.cli.broadcasting.request import request_of
from app.cli.call import read_request, requested_format, warn, with_line_numbers
from app.cli.console import emit, further_outputs, say
from app.cli.progress import progress_bar
from app.cli.services import connect
from app.cli.statuses import COULD_NOT_EVALUATE, MISSED, PASSED
from app.domain.broadcasting.requirements import BANDS_KHZ
from app.domain.errors import InputError, MissingDataError, RefusalError
from app.formats.broadcasting.schedule import read_schedule
from app.reports.core.canvas import render
from app.reports.forms import writers
from app.reports.hf.broadcasting.bands import paint_band, paint_chart
from app.reports.hf.broadcasting.figures import summaries_of
from app.reports.hf.broadcasting.map import has_map, paint_map
from app.reports.hf.broadcasting.page import MAX_DETAILED
from app.reports.hf.broadcasting.wording import headline, number_text

ROUTE = "hf/schedule"
_FLAGS_FOR_DATA = "The flags for these are --sites, --antennas, --test-points, --sunspot-number and --solar-activity."


def run(arguments: Namespace) -> int:
    """Assess the season once, write every output, and return the exit status."""
    operation = operations()[ROUTE]
    main_form = requested_format(arguments, operation, "text")
    outputs = [(main_form, arguments.output), *further_outputs(arguments.report, FORMATS)]
    forms = {form for form, _ in outputs}
    _check_outputs(arguments, forms)
    document = request_of(arguments)
    with with_line_numbers(document):
        paths = [*(path for _, path in outputs), arguments.map, arguments.chart]
        data, file_caveats = read_request(arguments, operation, document, paths)
        if "channels" in forms and not data.get("rank_channels"):
            raise InputError("The format channels needs --rank-channels.")
        _ask_for_points(arguments, data, forms)
        reply = asyncio.run(_assess(arguments, data))
    reply.warnings += file_caveats

    for form, path in outputs:
        if form == "json":
            emit(reply.model_dump_json(indent=2) + "\n", path)
        else:
            emit(writers(ScheduleReply)[form](reply), path)
    if arguments.output or main_form != "text":
        # The terminal has not been shown the text, which has the warnings and the verdict.
        for caveat in reply.warnings:
            warn(caveat)
        say(headline(reply))
    if arguments.chart:
        paint = paint_chart if arguments.band is None else partial(paint_band, band=arguments.band)
        emit(render(partial(paint, reply=reply), reply, _picture_form(arguments.chart)), arguments.chart)
    if arguments.map:
        _write_maps(reply, arguments.map)
    if any(gap.kind == "faulty_row" and not gap.accepted for gap in reply.gaps):
        return COULD_NOT_EVALUATE
    return MISSED if reply.passed is False else PASSED


def _check_outputs(arguments: Namespace, forms: set[str]) -> None:
    """Check the output options before the work starts."""
    if unknown := forms - set(FORMATS):
        raise InputError(f"Unknown format {min(unknown)}. Choose one of: {', '.join(FORMATS)}.")
    for path in (arguments.map, arguments.chart):
        if path is not None and _picture_form(path) not in ("png", "svg"):
            raise InputError(f"The file name for --map or --chart must end in .png or .svg; got {path}.")
    if arguments.band is not None and arguments.chart is None:
        raise InputError("--band needs --chart. Add --chart FILE, or leave out --band.")
    if arguments.band is not None and arguments.band not in BANDS_KHZ:
        raise InputError(f"--band must be one of {', '.join(map(str, BANDS_KHZ))}.")


def _picture_form(path: Path) -> str:
    return path.suffix[1:].lower()


def _ask_for_points(arguments: Namespace, data: dict[str, Any], forms: set[str]) -> None:
    """Maps need each test point's figures, which are too many for a whole season."""
    if arguments.map:
        if _wanted_count(data) > MAX_DETAILED:
            raise InputError(f"--map is for at most {MAX_DETAILED} requirements. Give --numbers or --broadcaster.")
        data["include_points"] = True
    elif "html" in forms and _wanted_count(data) <= MAX_DETAILED:
        data.setdefault("include_points", True)


def _wanted_count(data: dict[str, Any]) -> int:
    """How many requirements a request wants. It has not been validated yet."""
    if isinstance(data.get("numbers"), list):
        return len(data["numbers"])
    try:
        rows = read_schedule(data["schedule"]).requirements
    except RefusalError:
        return 0  # The service tells what is wrong, and where.
    if data.get("broadcaster") is None:
        return len(rows)
    code = str(data["broadcaster"]).strip().upper()
    return sum(one.broadcaster == code for one in rows)


async def _assess(arguments: Namespace, data: dict[str, Any]) -> ScheduleReply:
    async with connect(arguments, ROUTE) as service:
        try:
            with progress_bar("hours of transmission") as show:
                return ScheduleReply.model_validate(await service.follow(ROUTE, data, show), extra="ignore")
        except ValidationError:
            raise service.unexpected_reply() from None
        except RefusalError as error:
            if error.faults[0].code == MissingDataError.default_code:
                error.faults += MissingDataError(_FLAGS_FOR_DATA).faults
            raise


def _write_maps(reply: ScheduleReply, path: Path) -> None:
    mapped = [one for one in summaries_of(reply) if has_map(one)]
    if not mapped:
        raise InputError("There is no map to draw, since no wanted requirement has a reliability on these dates.")
    for one in mapped:
        own_path = path if reply.wanted_count == 1 else path.with_stem(f"{path.stem}-{number_text(one.worst)}")
        emit(render(partial(paint_map, reply=reply, summary=one), reply, _picture_form(path)), own_path)
