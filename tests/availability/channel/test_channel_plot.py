"""A channel's plot, for everything that its reply can hold, and a plan's report when a plot fails."""

import json
from typing import get_args

from matplotlib.figure import Figure

from app.calculations.availability.channel.causes import Cause, shares_of
from app.calculations.availability.channel.run import ChannelRequest, channel
from app.calculations.availability.worst_case import Omission, SharedRain, Unobserved
from app.plans.report import PlanReport
from app.reports.availability.channel import channel as draw_channel
from app.reports.availability.objective import left_out_text
from app.reports.plans import details
from app.reports.plans.page import render_html
from app.reports.plots import draw
from tests.availability.channel.test_transponder import DOWN
from tests.support import answer

WITHOUT_DISH = {
    "objective_percent": 99.5,
    "components": [{"satellite_path": DOWN | {"antenna_diameter_m": None, "margin_db": 3}}],
}


def test_every_cause_and_omission_can_be_drawn():
    reply = channel(ChannelRequest.model_validate(WITHOUT_DISH))
    assert "sun_not_included" in reply.cautious.left_out
    reply.causes = shares_of(dict.fromkeys(get_args(Cause), 0.01), 99.5)
    reply.cautious.left_out = [*get_args(Omission), *get_args(SharedRain)]
    assert b"<svg" in draw(reply, "svg")
    kinds = [*reply.cautious.left_out, *get_args(Unobserved)]
    for kind in set(kinds) - {"unclassified_events"}:  # Those are counted, and so not left out.
        assert left_out_text(reply.cautious.model_copy(update={"left_out": [kind]}))


def test_the_title_and_the_legend_of_many_paths_stay_clear():
    reply = channel(ChannelRequest.model_validate(WITHOUT_DISH | {"components": WITHOUT_DISH["components"] * 4}))
    reply.cautious.left_out = [*get_args(Omission), *get_args(SharedRain)]
    figure = Figure(figsize=(9, 5), layout="constrained")
    draw_channel(figure, reply)
    figure.draw_without_rendering()
    top, *_, fades = figure.axes
    assert max(map(len, (top.get_title("left") or top.get_title()).splitlines())) < 90
    assert fades.get_legend().get_window_extent().y1 < fades.get_window_extent().y0


def test_a_plot_that_fails_loses_only_itself(monkeypatch, caplog):
    def fails_once(reply, form):
        monkeypatch.undo()
        raise KeyError(form)

    monkeypatch.setattr(details, "draw", fails_once)
    checks = [{"id": name, "calculation": "availability/channel", "input": WITHOUT_DISH} for name in ("one", "two")]
    reply = answer("plans/check", json.dumps({"version": 1, "checks": checks}).encode(), plots="2")
    first, second = json.loads(reply.body)["checks"]
    assert (first["status"], first["plot_svg"]) == (second["status"], None)
    assert "<svg" in second["plot_svg"]
    assert "'one'" in caplog.text
    assert first["plot_error"] in render_html(PlanReport.model_validate_json(reply.body))
