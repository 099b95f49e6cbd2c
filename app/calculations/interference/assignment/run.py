"""Channels for many two-way links at once, against a register and each other."""

import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from app.calculations.core.declaration import calculation
from app.calculations.core.findings import judge
from app.calculations.core.models import Caveat, Finding
from app.calculations.interference.assignment.reply import AssignedLink, AssignmentReply, Blocker
from app.calculations.interference.assignment.request import AssignmentRequest, Option
from app.calculations.interference.registers import lists
from app.calculations.interference.registers.examples import NETWORK, REGISTER, SETTINGS
from app.calculations.interference.registers.findings import findings_of, shared_fields, warnings_of, worst_margin_db
from app.calculations.interference.registers.links import PLACES, LinkFields
from app.calculations.interference.registers.prepared import Prepared
from app.domain.arrays import Array
from app.domain.assignment.constraints import problem_of, with_every_level
from app.domain.assignment.problem import NONE, Problem, Rule
from app.domain.assignment.search import Outcome, best_plan
from app.domain.interference.cases import CLEAR_SHARE
from app.domain.interference.screening import FIXED_SERVICE, PESSIMISTIC_SHARE, examine, outcomes, searches_of
from app.domain.interference.tally import Tally, total_of

_FIXED = 0
"""The priority of a fixed link."""
_SEARCH_ENDS = 0.95
"""In parts of the time limit. The rest is for the screening of the plan."""
_OF_A_REGISTER = ("nothing_assessed", "far_from_register")
"""Warnings that say nothing about a green field."""
_EXAMPLE = SETTINGS | {
    "proposed": NETWORK,
    "arrangement": {"first_mhz": 7442, "spacing_mhz": 28, "count": 4, "duplex_spacing_mhz": 154},
}


@calculation(
    "interference/assignment",
    examples={
        "Three hops at 7 GHz": _EXAMPLE | {"register": REGISTER},
        "A green field, on few channels": _EXAMPLE
        | {"register": [], "prefer": "fewer_channels", "choose_polarization": True, "side_lobe_discrimination_db": 10},
    },
    heavy=True,
)
def assignment(request: AssignmentRequest) -> AssignmentReply:
    """Assign channels to many links

    A channel pair, a high end and optionally a polarisation for as many two-way links as possible, so that together
    they pass `interference/screening`. It says whether the plan is proven best, and what blocks each link left out.
    The criteria are those of F.758, and the rejection off the channel is that of SM.337.
    """
    options = request.options
    deadline = time.monotonic() - options.seconds + _SEARCH_ENDS * request.time_limit_s
    shares_percent = _shares_percent(options.prepared)
    outcome = best_plan(_problem(request, shares_percent), request.prefer, deadline)
    chosen = [options.listed[index] for index in outcome.plan.chosen()]

    # The verdict rests on a screening of the plan, and not on the search. The input's warnings cover every link.
    prepared = replace(
        request.with_options(chosen), warnings=options.prepared.warnings, unusable=options.prepared.unusable
    )
    searches = searches_of(prepared.register_rows, prepared.proposed_rows)
    tally = total_of((examine(prepared.study, search) for search in searches), 1)
    margins_db = dict(zip((option.link for option in chosen), _margins_db(prepared), strict=True))
    links = [_assigned(request, outcome, index, margins_db.get(index)) for index in range(len(request.proposed))]
    named = {one.id for link in links for one in link.blocked_by if not one.is_proposed}
    rows = [row for row in prepared.register_rows if prepared.ids[row] in named]
    return AssignmentReply(
        **shared_fields(prepared, [_all_placed(links), *_screening_findings(prepared, tally)]),
        assigned_count=len(chosen),
        unassigned_count=len(links) - len(chosen),
        is_proven_best=outcome.is_proven,
        assigned_count_bound=outcome.bound,
        first_come_count=outcome.first_come_count,
        channel_count=len(set(outcome.plan.problem.channel[outcome.plan.chosen()])),
        fixed_service_allowed_percent=float(shares_percent[FIXED_SERVICE]),
        worst_margin_db=worst_margin_db(tally),
        worst_aggregate_margin_db=None if tally.aggregates is None else float(tally.aggregates.margin_db[0]),
        failed_count=tally.counts["failed"],
        assignments=links,
        register_rows=[_register_row(row) for option in chosen for row in request.directions(option)],
        links=lists.placed_links(prepared, [*rows, *prepared.proposed_rows]),
        warnings=[
            *_warnings(request, outcome, warnings_of(prepared, tally, prepared.proposed_rows)),
            *_fixed_left_out(links),
        ],
    )


def _shares_percent(prepared: Prepared) -> Array:
    """The shares that a plan must keep for its screening to pass."""
    shares_percent = prepared.study.rules.shares_percent.astype(float)
    if not prepared.is_share_given and not prepared.accepts("share_not_given"):
        shares_percent[FIXED_SERVICE] *= PESSIMISTIC_SHARE
    # A screening counts weak pairs at their bounds, which can add this much to their levels.
    return shares_percent * (1 - CLEAR_SHARE) if prepared.study.uses_bound else shares_percent


def _problem(request: AssignmentRequest, shares_percent: Array) -> Problem:
    listed, prepared = request.options.listed, request.options.prepared
    rules = {"high_low_clash": Rule.HIGH_LOW, "co_sited_pairs": Rule.CO_SITED}
    pairs_mhz = np.sort(prepared.study.links.frequency_mhz[prepared.register_count :].reshape(-1, 2))
    return problem_of(
        replace(prepared.study, rules=replace(prepared.study.rules, shares_percent=shares_percent)),
        link=np.array([option.link for option in listed]),
        channel=np.unique(pairs_mhz, axis=0, return_inverse=True)[1].ravel(),
        priority=np.array([link.priority if link.frequency_mhz is None else _FIXED for link in request.proposed]),
        waived=frozenset(rule for code, rule in rules.items() if prepared.waives(code)),
    )


def _margins_db(prepared: Prepared) -> list[float | None]:
    """For each placed link, the least margin of its pairs."""
    least_db = np.full(len(prepared.ids), np.inf)
    for search in searches_of(prepared.register_rows, prepared.proposed_rows):
        for tally in outcomes(with_every_level(prepared.study), search):
            if tally.cases is not None:
                for rows in (tally.cases.pairs.interferer, tally.cases.pairs.victim):
                    np.minimum.at(least_db, rows, tally.cases.margin_db)
    of_links_db = least_db[prepared.register_count :].reshape(-1, 2).min(axis=1)
    return [float(one) if np.isfinite(one) else None for one in of_links_db]


def _assigned(request: AssignmentRequest, outcome: Outcome, index: int, margin_db: float | None) -> AssignedLink:
    link = request.proposed[index]
    choice = outcome.plan.choice[index]
    option = None if choice == NONE else request.options.listed[choice]
    return AssignedLink(
        **link.model_dump(include={"id", *PLACES}),
        **_channel_fields(option),
        polarization=link.polarization if option is None else option.polarization,
        is_fixed=link.frequency_mhz is not None,
        worst_margin_db=margin_db,
        option_count=int((outcome.plan.problem.link == index).sum()),
        blocked_by=_blockers(request.options.prepared, outcome, index) if option is None else [],
    )


def _channel_fields(option: Option | None) -> dict[str, Any]:
    if option is None:
        return dict.fromkeys(("channel", "frequency_mhz", "return_frequency_mhz", "high_end"))
    go_mhz, return_mhz = option.channel.frequency_mhz, option.channel.return_frequency_mhz
    assert return_mhz is not None
    return {
        "channel": option.channel.name,
        "frequency_mhz": go_mhz,
        "return_frequency_mhz": return_mhz,
        "high_end": "tx" if go_mhz > return_mhz else "rx",
    }


def _blockers(prepared: Prepared, outcome: Outcome, link: int) -> list[Blocker]:
    return [
        Blocker.model_validate(
            {
                "id": prepared.ids[row],
                "is_proposed": row in prepared.proposed_rows,
                "rule": rule.name.lower(),
                "option_count": count,
            }
        )
        for row, rule, count in outcome.plan.blockers(link, prepared.register_count)
    ]


def _all_placed(links: list[AssignedLink]) -> Finding:
    """A plan's report shows only findings, so this one names the first link that is left out."""
    left_out = [link for link in links if link.channel is None]
    finding = judge("unassigned_count", len(left_out), "max", 0)
    if left_out:
        finding.note = f"The first link left out is {left_out[0].id}, which is blocked by {_causes(left_out[0])}."
    return finding


def _fixed_left_out(links: list[AssignedLink]) -> Iterator[Caveat]:
    """A fixed link may be on the air already, and the plan neither protects it nor counts its interference."""
    left_out = [index for index, link in enumerate(links) if link.is_fixed and link.channel is None]
    if left_out:
        first = links[left_out[0]]
        message = (
            f"Fixed links break a rule, so the other links were placed without them: {len(left_out):,}. The first is "
            f"{first.id}, blocked by {_causes(first)}. Change or omit its frequency, or put it in the register."
        )
        yield Caveat(code="fixed_link_left_out", message=message, location=f"proposed[{left_out[0]}].frequency_mhz")


def _causes(link: AssignedLink) -> str:
    return ", ".join(f"{one.id} ({one.rule})" for one in link.blocked_by)


def _screening_findings(prepared: Prepared, tally: Tally) -> Iterator[Finding]:
    """The findings of the screening that have a field in this reply. `failed_count` covers the limits on I/N."""
    fields = {"failed_count": "failed_count", "aggregates[*].margin_db": "worst_aggregate_margin_db"}
    for finding in findings_of(prepared, tally):
        if finding.field in fields:
            yield finding.model_copy(update={"field": fields[finding.field]})


def _register_row(link: LinkFields) -> dict[str, Any]:
    """A locator and a power in watts are left out, since the link has its coordinates and its power in dBW."""
    row = {name: getattr(link, name) for name in LinkFields.model_fields}
    derived = ("tx_locator", "rx_locator", "tx_power_w")
    return {"id": link.id} | {name: value for name, value in row.items() if value is not None and name not in derived}


def _warnings(request: AssignmentRequest, outcome: Outcome, of_screening: list[Caveat]) -> Iterator[Caveat]:
    has_register = bool(request.register) or request.register_name is not None
    yield from (caveat for caveat in of_screening if has_register or caveat.code not in _OF_A_REGISTER)
    if not has_register:
        message = "The register is empty, so the links were only checked against each other."
        yield Caveat(code="green_field", message=message, location="register")
    if not outcome.is_proven:
        message = (
            f"The plan places {outcome.plan.count:,} links and is valid, but is not proven best: up to "
            f"{outcome.bound:,} may fit. Raise time_limit_s, or assign fewer links at once."
        )
        yield Caveat(code="assignment_not_proven", message=message, location="time_limit_s")
