"""The plots of loss and terrain against distance show what the request gave and the reply says."""

import pytest
from matplotlib.figure import Figure

from app.calculations.core.execution import run_one
from app.calculations.core.validation import validate
from app.calculations.registry import find
from app.reports.core.catalogue import PLOT, declared_for
from tests.support import example


def plotted(name, request):
    calculation = find(name)
    reply = run_one(calculation, validate(calculation.request, request))
    figure = Figure()
    declared_for(type(reply))[PLOT](figure, reply)
    return reply, figure.axes


def outline_of_ground(axes):
    return {tuple(corner) for corner in axes.collections[0].get_paths()[0].vertices.tolist()}


def points_of(profile):
    return set(zip(profile["distance_km"], profile["height_m"], strict=True))


@pytest.mark.parametrize("method", ["p452", "p1812"])
def test_a_radial_shows_the_ground_before_its_first_loss(method):
    path = example(f"propagation/{method}", method=method)
    reply, (_, ground) = plotted("propagation/radial", {"propagation": path})
    assert reply.distance_km[0] > 0
    assert points_of(path["profile"]) <= outline_of_ground(ground)


def test_a_separation_shows_the_ground_at_the_fixed_station():
    path = example("propagation/p452", method="p452")
    _, (_, ground) = plotted("coordination/separation", {"required_loss_db": 150, "propagation": path})
    assert points_of(path["profile"]) <= outline_of_ground(ground)


def test_a_free_distance_shows_the_ground_under_both_transmitters():
    request = example("interference/free-distance")
    _, (_, ground) = plotted("interference/free-distance", request)
    assert points_of(request["wanted"]["propagation"]["profile"]) <= outline_of_ground(ground)


def test_a_separation_is_headed_by_a_distance_that_is_safe():
    # 120 dB of free space at 1 GHz is 10^6 λ / 4π = 23.8567 km, and 120.0024 dB is 23.8633 km, which must round up.
    path = {"method": "free-space", "frequency_mhz": 1000, "distance_km": 50}
    _, (axes,) = plotted("coordination/separation", {"required_loss_db": 120.0024, "propagation": path})
    assert "from 23.87 km on" in axes.get_title()


def test_the_first_example_of_p528_has_a_curve_to_draw():
    _, (axes,) = plotted("propagation/p528", example("propagation/p528"))
    assert "244.1 dB at 800 km" in axes.get_title()  # the entry of the official table
