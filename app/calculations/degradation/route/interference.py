"""What reaches each receiver of a route: its other hops, and other links."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from app.calculations.core.input_checks import review_of
from app.calculations.core.models import Caveat, Method
from app.calculations.degradation.hop.interferers import CO_SITED_KM, InterfererLevel, co_sited, interferer_levels
from app.calculations.degradation.hop.parts import InterferingLink
from app.calculations.degradation.hop.prediction import Prediction
from app.calculations.degradation.route.legs import Leg
from app.calculations.degradation.route.request import RouteRequest
from app.calculations.interference.registers.link_columns import columns_of
from app.domain.decibels import power_sum_db, to_db
from app.domain.errors import Fault, InputError, Location, RefusalError, dotted
from app.domain.interference.high_low import BandHalves, return_frequencies_mhz
from app.domain.interference.links import rows_of
from app.domain.interference.misplacement import ISOLATED_KM
from app.domain.interference.nearby import chord_km

DUAL_POLARIZATION_DB = float(to_db(2))
"""How much more power two signals have than one."""


class Transmitters:
    """A table of links: a row for each leg at its greatest power, and then `interfering_links`."""

    def __init__(self, route: RouteRequest, legs: Sequence[Leg], strongest: Sequence[Prediction]) -> None:
        self._route = route
        self._legs = legs
        self._strongest = strongest
        self._links = [*map(_as_interferer, legs, strongest), *route.interfering_links]
        # The receivers of other links take no part.
        responses = [leg.radio.receiver_mask or "" for leg in legs] + [""] * len(route.interfering_links)
        self._table = table = replace(columns_of(self._links), receiver_mask=np.array(responses))
        for row, fault in route.mask_faults(table).items():
            (first,) = fault.faults
            raise InputError(first.message, *self._place(row, first.location), code=first.code)
        count = len(legs)
        apart_km = np.linalg.norm(table.tx.position_km - table.rx.position_km[:count, None], axis=-1)  # (legs, rows)
        self._is_on_site = apart_km <= chord_km(CO_SITED_KM)
        self._is_isolated = apart_km.min(axis=0) > ISOLATED_KM
        return_mhz = np.full(len(table), np.nan)
        return_mhz[:count] = table.frequency_mhz[np.arange(count) ^ 1]
        others = count + np.flatnonzero(table.rx.exists[count:])
        return_mhz[others] = return_frequencies_mhz(table, others)
        self._halves = BandHalves(return_mhz)

    def levels(self, victim: int, methods: list[Method], warnings: list[Caveat]) -> list[InterfererLevel]:
        """The interferers that reach a leg's receiver. Its own hop is none, and those on its site get no level."""
        rows = [row for row in np.flatnonzero(~self._is_on_site[victim]).tolist() if row // 2 != victim // 2]
        leg = self._legs[victim]
        prediction = self._strongest[victim]
        request = prediction.request.model_copy(update={"interfering_links": [self._links[row] for row in rows]})

        def placed(fault: Fault) -> Fault:
            if fault.location[:1] != ("interfering_links",):
                return fault
            return replace(fault, location=self._place(rows[int(fault.location[1])], fault.location[2:]))

        found: list[Caveat] = []
        try:
            with leg.located(leg.radio.strongest()):
                levels = interferer_levels(request, prediction.link, methods, found)
        except RefusalError as error:
            raise error.amend(placed) from None
        warnings += [leg.placed(caveat, leg.radio.strongest()) for caveat in found]
        return [level for level in levels if level.i_over_n_db is not None]

    def _place(self, row: int, within: Location) -> Location:
        """Where a field of a row is in the route's request."""
        if row >= len(self._legs):
            return ("interfering_links", row - len(self._legs), *within)
        return self._legs[row].place(within, self._legs[row].radio.strongest())

    def site_caveats(self, victim: int) -> Iterator[Caveat]:
        """The transmitters on a receiver's site that are near in frequency, or in its half of the band."""
        prediction = self._strongest[victim]
        rows = np.flatnonzero(self._is_on_site[victim])
        rows = rows[rows != victim]
        for at, matters in co_sited(prediction.request, rows_of(self._table, rows), prediction.link).items():
            if matters:
                pair, location = self._pair(int(rows[at]), victim)
                message = (
                    f"{pair} These are near in frequency, and coupling on one site cannot be predicted. Change a "
                    "channel, or give the I/N under that end's interferers and accept this warning."
                )
                yield Caveat(code="co_sited_pairs", message=message, location=location)
        for row in rows[self._halves.share_a_half(self._table, rows, np.full_like(rows, victim))].tolist():
            pair, location = self._pair(row, victim)
            message = f"{pair} Both are in one half of the band. Exchange the two frequencies of a hop."
            caveat = Caveat(code="high_low_clash", message=message, location=location)
            # Whoever accepts the pairs on one site has assessed the site's isolation.
            yield caveat.advisory() if "co_sited_pairs" in self._route.accepted_codes() else caveat

    def _pair(self, row: int, victim: int) -> tuple[str, str]:
        """A sentence that names a pair on one site, and the place of its transmitter's frequency."""
        sender = self._links[row]
        receiver = self._links[victim]
        sentence = (
            f"{sender.id} sends at {sender.frequency_mhz:.10g} MHz where {receiver.id} receives at "
            f"{receiver.frequency_mhz:.10g} MHz."
        )
        return sentence, dotted(self._place(row, ("frequency_mhz",)))

    def position_caveats(self) -> Iterator[Caveat]:
        """The hop's check of its interferers' coordinates, for the links that are near no site of the route."""
        rows = np.flatnonzero(self._is_isolated).tolist()
        places = {f"interfering_links[{at}]": dotted(self._place(row, ())) for at, row in enumerate(rows)}
        for leg, prediction in zip(self._legs, self._strongest, strict=True) if rows else ():
            request = prediction.request.model_copy(update={"interfering_links": [self._links[row] for row in rows]})
            for caveat in review_of(request).caveats:
                if caveat.location in places:
                    yield caveat.model_copy(update={"location": places[caveat.location]}).within(label=leg.label)


def _as_interferer(leg: Leg, prediction: Prediction) -> InterferingLink:
    fields: dict[str, Any] = vars(prediction.own) | {"id": leg.label, "tx_pattern": leg.tx_pattern}
    fields["transmitter_mask"] = leg.radio.transmitter_mask
    if leg.hop.dual_polarization:  # Two signals, of which no receiver can reject both by its polarisation.
        fields |= {"polarization": None, "tx_power_dbw": fields["tx_power_dbw"] + DUAL_POLARIZATION_DB}
    return InterferingLink.model_construct(**fields)


def merged(levels: Sequence[InterfererLevel]) -> list[InterfererLevel]:
    """One level for each allowance, named after its strongest interferer. Their outage is that of their power sum."""
    groups: dict[tuple[str, str | None], list[InterfererLevel]] = {}
    for level in sorted(levels, key=lambda level: -(level.i_over_n_db or 0.0)):
        groups.setdefault((level.category, level.share), []).append(level)
    return [
        replace(
            group[0],
            name=group[0].name if len(group) == 1 else f"{group[0].name} and {len(group) - 1} more",
            i_over_n_db=float(power_sum_db(np.array([level.i_over_n_db for level in group]))),
        )
        for group in groups.values()
    ]
