"""The handles lie on the lines that Design's chart draws, and the page names what has none."""

import pytest

from ordc import Curve
from ordc.views.design import drafts, dragging
from ordc.views.design.charts import design_chart
from ordc.views.link import Link

VIEWS = ["", "requirements=own", "reserve_axis=share", "common_steps=true&common_first_step=true"]


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("market", ["ercot", "miso", "spp", "caiso", "nyiso", "pjm", "isone"])
def test_a_solid_handle_is_on_the_bold_line_and_a_hollow_one_on_the_pale_line(market, view):
    link = Link.parse(f"market={market}&{view}")
    (panel,) = design_chart(link).panels
    (bold,) = [line for line in panel.series if line.weight == "bold"]
    grips = [grip for grip in dragging.grips(link) if grip.x is not None]
    assert grips
    for grip in grips:
        line = bold if grip.is_paid else panel.series[-1]
        curve = Curve.from_points(list(zip(line.x, line.y, strict=True)))
        assert curve(grip.x + 1e-5) - 0.01 <= grip.y <= curve(grip.x - 1e-5) + 0.01, grip
        assert grip.x <= panel.x.range[1] and grip.y <= panel.y.range[1]


def test_a_step_dragged_above_the_cap_says_what_is_paid():
    link = Link.parse("market=pjm")
    link = drafts.with_changed(link, dragging.dragged(link, "1 0 price", 2350, 12))
    grip = next(grip for grip in dragging.grips(link) if grip.id == "1 0 price")
    assert (grip.name, grip.value, grip.y) == ("Spinning, step 1: price", "$1,500/MWh", 2350)
    assert grip.remark == "After the cap, the curve pays $1,700 here."
    assert design_chart(link).title == (
        "PJM (edited) adds up to $1,700/MWh to the energy price, and nothing above 3,190 MW of reserve"
    )


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("market=spp&flexiramp=false", "No handles for Flexiramp"),
        ("market=pjm&reserve_axis=share", "Edges cannot be dragged"),
        ("market=pjm&common_steps=true", "the curve before common steps"),
        ("market=a&design=id:a;All(steps:5@100;voll:900;minimum_mw:500);v1", "In All, only the higher"),
    ],
)
def test_what_cannot_be_dragged_is_named(query, words):
    assert words in " ".join(dragging.notes(Link.parse(query)))
