"""Reliability of a mode, a reception, a path and a communication, from that of their parts (P.842-5)."""

import numpy as np
from pydantic import Field

from app.calculations.core.basis import Figure
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Result
from app.calculations.core.quantities import Percent
from app.calculations.reliability.common import p842
from app.domain.probability import all_of
from app.domain.reliability import estimates


class ModeRequest(WithAccept):
    """One propagation mode on one frequency."""

    mode_availability_percent: Percent = Field(description="Probability that the mode is reflected by the ionosphere.")
    performance_achievement_percent: Percent = Field(
        description="Probability that the mode, when it exists, performs as required."
    )


class ModeReply(Result):
    """How often one mode gives the required performance."""

    mode_reliability_percent: Figure[float] = Field(
        description="Mode reliability: the probability that the mode exists and performs as required."
    )


@calculation(
    "reliability/mode",
    examples={"Near the MUF": {"mode_availability_percent": 70, "performance_achievement_percent": 95}},
)
def mode(request: ModeRequest) -> ModeReply:
    """Mode reliability

    Mode availability times mode performance achievement (P.842-5 Attachment 1, § 2).
    """
    percent = all_of([request.mode_availability_percent, request.performance_achievement_percent])
    return ModeReply(mode_reliability_percent=float(percent), method=p842("Attachment 1, § 2"))


class ReceptionRequest(WithAccept):
    """The frequencies of one circuit."""

    circuits_percent: list[Percent] = Field(
        min_length=1, description="Circuit reliability on each frequency: all basic (BCR), or all overall (OCR)."
    )


class ReceptionReply(Result):
    """How often at least one frequency works."""

    reception_reliability_percent: Figure[float] = Field(
        description="Basic or overall reception reliability, BRR or ORR."
    )


@calculation("reliability/reception", examples={"Three frequencies": {"circuits_percent": [62, 80, 45]}})
def reception(request: ReceptionRequest) -> ReceptionReply:
    """Reception reliability

    The probability that at least one of several frequencies works (P.842-5 §§ 4 and 6).
    """
    percent = estimates.reception_percent(np.array(request.circuits_percent))
    return ReceptionReply(reception_reliability_percent=float(percent), method=p842("§ 4"))


class PathRequest(WithAccept):
    """Circuits in tandem."""

    receptions_percent: list[Percent] = Field(min_length=1, description="Reception reliability of each circuit, BRR.")


class CommunicationRequest(WithAccept):
    """Alternative paths between two terminals."""

    paths_percent: list[Percent] = Field(min_length=1, description="Reliability of each path, BPR.")


class EstimatesReply(Result):
    """The two estimates of § 7."""

    lower_percent: Figure[float] = Field(description="Lower estimate of the reliability (P.842 § 7).")
    upper_percent: Figure[float] = Field(description="Upper estimate of the reliability (P.842 § 7).")


@calculation("reliability/path", examples={"Two relays": {"receptions_percent": [95, 88, 91]}})
def path(request: PathRequest) -> EstimatesReply:
    """Path reliability

    For circuits in tandem: between the product of their reliabilities and the least of them (P.842-5 § 7.1).
    """
    lower, upper = estimates.path_estimates(np.array(request.receptions_percent))
    method = p842("§ 7.1", "Follows the words of § 7.1, whose formula is misprinted.")
    return EstimatesReply(lower_percent=float(lower), upper_percent=float(upper), method=method)


@calculation("reliability/communication", examples={"Direct and relayed": {"paths_percent": [72, 81]}})
def communication(request: CommunicationRequest) -> EstimatesReply:
    """Communication reliability

    For alternative paths: between the best of them and their combination as independent paths (P.842-5 § 7.2).
    """
    lower, upper = estimates.communication_estimates(np.array(request.paths_percent))
    return EstimatesReply(lower_percent=float(lower), upper_percent=float(upper), method=p842("§ 7.2"))
