"""Rule sets, their copies and their edits on an operator's feed. The prices are sums worked by hand."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from ordc import Curve, Market, Requirement, Scenario, Slope
from ordc.backcast import backcast, read_history, simulated_week
from ordc.designs import open_design, save_design
from ordc.markets import RULE_SETS
from ordc.markets.copies import as_design, as_edit

SAMPLES = Path(__file__).parent / "feeds"
TWO_SHORT_HOURS = read_history(SAMPLES / "feed-pjm-two-short-hours.csv")


def feed(operator, *surpluses, start="2024-07-15T16:00"):
    """A feed whose spinning, ten- and thirty-minute MW lie this far above their requirements."""
    utc = np.datetime64(start, "s").astype(np.int64) + 300 * np.arange(len(surpluses))
    required = np.tile([2345.0, 3400, 5000], (len(utc), 1)).T
    held = required + np.array(surpluses).T
    values = {
        "online": held[0],
        "offline": held[2] - held[0],
        "ten_minute": held[1],
        "thirty_minute": held[2],
    }
    keys = ("spinning_requirement", "ten_minute_requirement", "thirty_minute_requirement")
    account = replace(TWO_SHORT_HOURS.account, operator=operator)
    values |= dict(zip(keys, required, strict=True))
    return replace(
        TWO_SHORT_HOURS, utc=utc, local=utc, hours=np.full(len(utc), 1 / 12), values=values, account=account
    )


def copy_of(rule_set, system=None, **changes):
    market = as_design((system or Scenario()).market(rule_set))
    return replace(market, id="mine", name="Mine", **changes)


def edited(market, change):
    """The market with `change` applied to each requirement, which gives it back or gives others for it."""

    def tree(parts):
        changed = (change(replace(part, counts=tree(part.counts))) for part in parts)
        return [part for each in changed for part in (each if isinstance(each, tuple) else [each])]

    return replace(market, requirements=tree(market.requirements))


def only(name, change):
    return lambda part: change(part) if part.name == name else part


def steps(*rows):
    return lambda part: replace(part, steps=Curve.from_steps(rows))


def replayed(history, design, **keys):
    return backcast(history, Scenario(markets=(), designs=[design]), **keys)


def test_pjms_rules_pay_what_pjm_paid_and_higher_penalties_pay_more():
    def dearer(part):
        return steps((part.steps.mw_at(850), 2000), (part.steps.end_mw, 300))(part)

    design = edited(copy_of("pjm-2026", cap=6000), dearer)
    result = backcast(TWO_SHORT_HOURS, Scenario(markets="pjm,pjm-2026,miso", designs=[design]))
    means = {name: totals.mean_adder for name, totals in result.totals.items()}
    assert means == approx({"pjm-actual": 637.5, "pjm": 637.5, "pjm-2026": 637.5, "miso": 0, "mine": 1500})
    assert [result.method(name) for name in ("mine", "miso")] == ["by_product", "one_total"]
    assert not result.warnings


SPINNING_SURPLUS = [(mw, 900, 900) for mw in (-191, -190, -0.1, 0, 109, 110, 299, 300)]
CHANGES = {
    "none": (lambda part: part, [850, 300, 0, 0, 0, 0, 0, 0]),
    "300 MW more": (only("Spinning", steps((1800, 850), (1990, 300))), [850] * 5 + [300, 300, 0]),
    "a wider second step": (only("Spinning", steps((1500, 850), (1800, 300))), [850] + [300] * 4 + [0] * 3),
    "less MW": (only("Spinning", steps((1400, 850), (1590, 300))), [300, 300] + [0] * 6),
    "all renamed": (lambda part: replace(part, name=part.name[::-1]), [850, 300] + [0] * 6),
    "removed": (only("Spinning", lambda part: ()), [0] * 8),
    "one added within": (
        only("Spinning", lambda p: replace(p, counts=[Requirement("Fast", Curve.from_steps([(2345, 7)]))])),
        [857, 307, 7] + [0] * 5,
    ),
    "renamed, and one added beside": (
        only(
            "Spinning", lambda p: (Requirement("New", Curve.from_steps([(9000, 7)])), replace(p, name="SR"))
        ),
        [850, 300] + [7] * 6,
    ),
    "a slope added": (  # at its minimum, half of all errors are a loss
        only("Spinning", lambda part: replace(part, slope=Slope(100, minimum_mw=1690, sd_mw=1))),
        [850, 300, 50, 50, 0, 0, 0, 0],
    ),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("in_its_place", [False, True])
def test_an_edit_is_priced_against_the_files_requirement(change, in_its_place):
    edit, adders = CHANGES[change]
    design = edited(copy_of("pjm-2026"), edit)
    design = as_edit(design) if in_its_place else design
    assert replayed(feed("pjm", *SPINNING_SURPLUS), design).adders(design.id) == approx(adders, abs=0.5)


def test_a_raised_requirement_is_warned_of_and_a_raised_price_is_not():
    history = feed("pjm", *SPINNING_SURPLUS)
    more_mw = replayed(history, edited(copy_of("pjm"), CHANGES["300 MW more"][0]))
    ((warning, markets),) = more_mw.doubts.items()
    assert (warning.topic, markets) == ("raised_requirement", ("mine",))
    assert "in 5 intervals" in warning and warning in more_mw.warnings
    assert not replayed(history, edited(copy_of("pjm"), only("Spinning", steps((1690, 999))))).doubts


def test_pjms_proposal_of_2019_falls_from_where_the_first_step_ended():
    history = feed("pjm", (-191, 1e5, 1e5), (0, 1e5, 1e5), (-191, -191, -191))
    slope = list(Scenario().market("pjm-2019-proposal").walk())[-1][1].slope
    at_the_requirement = 2000 * slope.chance(Scenario(), slope.minimum_mw + 190)
    result = backcast(history, Scenario(markets="pjm-2019-proposal"))
    assert result.adders("pjm-2019-proposal") == approx([2000, at_the_requirement, 6000], abs=0.5)
    assert result.doubts


@pytest.mark.parametrize("requirements", ["test", "own"])
def test_iso_nes_rules_leave_out_regulation_and_those_of_2007_keep_their_prices(requirements):
    history = feed("isone", (-1, 0, 0), (0, 0, -100), (-2345, -1, -101))
    result = backcast(history, Scenario(markets="isone,isone-2026,isone-2007", requirements=requirements))
    for name in ("isone-actual", "isone", "isone-2026"):
        assert result.adders(name).tolist() == [50, 250, 2550]
        assert result.adders(name, offline=True).tolist() == [0, 250, 2500]
    assert result.adders("isone-2007").tolist() == [50, 100, 1000]


def test_a_product_that_did_not_yet_exist_is_left_out_and_named():
    history = feed("pjm", (-500, 0, np.nan), start="2022-06-01T12:00")
    result = backcast(history, Scenario(markets="pjm-2026"))
    assert result.adders("pjm-2026").tolist() == [850]
    assert 'no MW for "Thirty-minute" in 1 interval' in result.warnings[0]


def test_markets_with_no_product_or_no_known_origin_are_read_at_one_total():
    rules = Scenario().market("pjm")
    old_file = replace(rules, origin=replace(rules.origin, fixed=True))
    scratch = Market("mine", "Mine", rules.requirements, operator="pjm")
    result = backcast(TWO_SHORT_HOURS, Scenario(markets="pjm-2007,isone", designs=[old_file, scratch]))
    assert {result.method(name) for name in result.curves} == {"one_total"}
    assert "No origin is recorded for “PJM (design)” and “Mine”." in " ".join(result.notes)


@pytest.mark.parametrize("seed", range(6))
def test_an_unedited_copy_gives_its_originals_back_cast(seed, tmp_path):
    rng = np.random.default_rng(seed)
    week = simulated_week()[900:1200]
    histories = [week, replace(week, values={"online": week.online_mw})]
    histories += [feed(operator, *rng.integers(-400, 600, (100, 3))) for operator in ("pjm", "isone")]
    keys = {
        key: 50 * rng.integers(20, 90) for key in ("spinning_mw", "ten_minute_mw", "thirty_minute_mw", "voll")
    }
    system = Scenario(requirements=("test", "own")[seed % 2], energy_cost=rng.integers(200), **keys)
    for name in list(RULE_SETS)[seed // 2 :: 3]:
        save_design(copy_of(name, system), tmp_path / "mine.toml")
        design = open_design(tmp_path / "mine.toml")
        for history in histories:
            totals = backcast(history, system.replace(markets=name, designs=[design])).totals
            assert totals["mine"] == totals[name], name


@pytest.mark.parametrize("keys", [{"spinning_mw": 2500, "ten_minute_mw": 5000}, {"requirements": "own"}])
@pytest.mark.parametrize("operator", ["pjm", "isone"])
def test_on_a_feed_the_mw_that_a_copy_was_made_with_do_not_matter(keys, operator):
    history = feed(operator, *np.random.default_rng(0).integers(-400, 300, (100, 3)))
    result = replayed(history, copy_of(f"{operator}-2026", Scenario(**keys)))
    assert result.totals["mine"] == result.totals[f"{operator}-actual"]


@pytest.mark.parametrize(("published", "is_misread"), [([5, 5, 850, 0], True), ([5, 850, 850, 0], False)])
def test_shortages_that_were_mostly_priced_below_any_penalty_are_called_misread(published, is_misread):
    history = feed("pjm", *[(-500, 0, 0)] * 3, (0, 0, 0))
    result = backcast(
        replace(history, values=history.values | {"published_online": np.array(published, float)})
    )
    assert any("misread: in 2 of 3" in warning for warning in result.warnings[:1]) == is_misread


def test_copies_that_share_a_name_are_told_apart_and_each_keeps_its_notes(tmp_path):
    for stem, penalty in (("high", "2000"), ("low", "900"), ("pjm", "850")):
        path = tmp_path / f"{stem}.toml"
        save_design(Scenario().market("pjm"), path)
        path.write_text(path.read_text().replace("850", penalty))
    designs = [open_design(path) for path in sorted(tmp_path.iterdir())]
    result = backcast(TWO_SHORT_HOURS, Scenario(markets=[], designs=designs))
    names = [result.markets[design.id].name for design in designs]
    assert names == ["PJM: high (design)", "PJM: low (design)", "PJM (design)"]
    assert [note.split(", where")[0] for note in result.notes if "its cap" in note] == [
        '"PJM: high (design)" is held to its cap of $1,700/MWh in 24 intervals',
        '"PJM: low (design)" is held to its cap of $1,700/MWh in 12 intervals',
    ]
