"""Each direction of a hop as a request of `degradation/hop`, and the way back from its fields to the route's."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from app.calculations.core.fields import steps_of
from app.calculations.core.models import Caveat, Input
from app.calculations.core.validation import validate
from app.calculations.degradation.hop.request import HopRequest
from app.calculations.degradation.route.parts import RouteHop, RouteRadio
from app.calculations.degradation.route.request import RouteRequest, index_of
from app.calculations.propagation.terrain.given_profile import InlineProfile
from app.domain.availability.degradation import Objective
from app.domain.errors import Fault, Location, RefusalError, dotted

_NOT_PASSED_ON = ("name", "accept", "interfering_links")


@dataclass
class _Fields:
    """The fields of a hop's request, and where each is in the route's."""

    values: dict[str, Any] = field(default_factory=dict)
    places: dict[str, Location] = field(default_factory=dict)

    def take(self, part: Input, place: Location, prefix: str = "", only: Collection[str] | None = None) -> None:
        """Add those fields of a part that a hop has too, under a prefix such as `tx_`."""
        for name, value in part:
            key = prefix + name
            if key not in HopRequest.model_fields or name in _NOT_PASSED_ON or (only and name not in only):
                continue
            if name in part.model_fields_set and value is not None:
                self.values[key] = value
            elif key in self.values:
                continue
            self.places[key] = (*place, name)


@dataclass(frozen=True)
class Leg:
    """One direction of one hop."""

    route: RouteRequest
    objectives: dict[Objective, float]
    index: int
    is_reverse: bool

    @property
    def hop(self) -> RouteHop:
        """The hop that it is a direction of."""
        return self.route.hops[self.index]

    @cached_property
    def radio(self) -> RouteRadio:
        """The radio at both ends."""
        return self.route.radio_of(self.hop)

    @property
    def direction(self) -> Literal["forward", "reverse"]:
        """The name of its direction in the reply."""
        return "reverse" if self.is_reverse else "forward"

    @cached_property
    def label(self) -> str:
        """Its name in messages."""
        sites = (self.hop.a.site, self.hop.b.site)
        return " to ".join(sites[::-1] if self.is_reverse else sites)

    @cached_property
    def _fields(self) -> _Fields:
        """All but the modulation's."""
        route = self.route
        here = ("hops", self.index)
        fields = _Fields()
        fields.take(route, ())
        radio = ("radios", index_of(self.hop.radio, route.radios))
        fields.take(self.radio, radio)
        fields.places |= {name: (*radio, name) for name in ("transmitter_mask", "receiver_mask")}
        fields.take(self.hop, here)
        fields.values["objectives"] = self.objectives
        for index, mask in enumerate(route.radio_masks):
            if mask.name == self.radio.receiver_mask:
                fields.values["receiver_table"] = mask.table
                fields.places["receiver_table"] = ("radio_masks", index, "table")
        sides = ("b", "a") if self.is_reverse else ("a", "b")
        for prefix, side in zip(("tx_", "rx_"), sides, strict=True):
            end = getattr(self.hop, side)
            site = index_of(end.site, route.sites)
            antenna = index_of(end.antenna, route.antennas)
            fields.take(route.sites[site], ("sites", site), prefix)
            fields.take(route.antennas[antenna], ("antennas", antenna), prefix)
            fields.take(end, (*here, side), prefix)
            fields.values[f"{prefix}pattern"] = route.antennas[antenna].own_pattern
            fields.places[f"{prefix}pattern"] = ("antennas", antenna)
        fields.take(getattr(self.hop, sides[1]), (*here, sides[1]))
        if self.is_reverse:
            fields.values["frequency_mhz"] = self.hop.return_frequency_mhz
            fields.places["frequency_mhz"] = (*here, "return_frequency_mhz")
            if isinstance(self.hop.profile, InlineProfile):
                fields.values["profile"] = _reversed(self.hop.profile)
        for index, row in enumerate(route.channels):
            if row.id == self.hop.link_id(self.is_reverse):
                fields.take(row, ("channels", index), only=("frequency_mhz", "polarization"))
        return fields

    @property
    def tx_pattern(self) -> str | None:
        """The pattern with which it interferes. A hop has no use for that."""
        pattern: str | None = self._fields.values["tx_pattern"]
        return pattern

    def _modulation_fields(self, modulation: int) -> _Fields:
        fields = _Fields()
        radio = index_of(self.hop.radio, self.route.radios)
        fields.take(self.radio.modulations[modulation], ("radios", radio, "modulations", modulation))
        if self.hop.dual_polarization:
            fields.places["cross_polar"] = ("radios", radio, "modulations", modulation)
            fields.values["cross_polar"] = {
                "antenna_xpd_db": min(self.route.antenna_of(end).xpd_db or 0.0 for end in (self.hop.a, self.hop.b)),
                "required_c_over_i_db": self.radio.modulations[modulation].required_c_over_i_db,
                "xpic_improvement_db": self.radio.xpic_improvement_db,
            }
        return fields

    def request(self, modulation: int) -> HopRequest:
        """The hop at one of its radio's modulations, without interfering links."""
        values = self._fields.values | self._modulation_fields(modulation).values
        with self.located(modulation):
            return validate(HopRequest, {name: value for name, value in values.items() if name != "tx_pattern"})

    def place(self, location: Location, modulation: int) -> Location:
        """Where a place in the hop's request is in the route's."""
        if not location:
            return ("hops", self.index)
        name = str(location[0])
        if name == "interfering_links":  # `Transmitters` places these.
            return location
        place = self._modulation_fields(modulation).places.get(name) or self._fields.places.get(name)
        if place is None:
            return ("hops", self.index)
        return (*place, *location[1:])

    @contextmanager
    def located(self, modulation: int) -> Iterator[None]:
        """Place the hop's refusals in the route's request."""

        def placed(fault: Fault) -> Fault:
            location = self.place(fault.location, modulation)
            return replace(fault, location=location, message=f"{self.label}: {fault.message}")

        try:
            yield
        except RefusalError as error:
            raise error.amend(placed) from None

    def placed(self, caveat: Caveat, modulation: int) -> Caveat:
        """A caveat of the hop, with its place in the route's request."""
        steps = tuple(step for step in steps_of(caveat.location) if not isinstance(step, slice))
        location = dotted(self.place(steps, modulation))
        return caveat.model_copy(update={"location": location, "message": f"{self.label}: {caveat.message}"})


def legs_of(route: RouteRequest) -> list[Leg]:
    """The forward and then the reverse direction of each hop in turn."""
    objectives = route.route_objectives()
    return [Leg(route, objectives, index, back) for index in range(len(route.hops)) for back in (False, True)]


def _reversed(profile: InlineProfile) -> InlineProfile:
    columns = {name: values[::-1] for name, values in profile if isinstance(values, list)}
    columns["distance_km"] = [abs(profile.distance_km[-1] - one) for one in columns["distance_km"]]
    return profile.model_copy(update=columns)
