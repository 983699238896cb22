import random
import re

import pytest

from ordc import Curve, Market, Requirement, Scenario, compare
from ordc.markets import RULE_SETS
from ordc.views.compare.findings import headline, market_names


def flat(*prices, names="ABCD"):
    designs = [
        Market(f"d{number}", name, [Requirement("All", Curve.from_steps([(1000, price)]))])
        for number, (name, price) in enumerate(zip(names, prices, strict=False))
    ]
    return compare(Scenario(markets="", designs=designs))


@pytest.mark.parametrize(
    ("prices", "said"),
    [
        ((900, 300), "“A” pays $900/MWh, 3 times as much as “B” ($300)"),
        ((300, 450), "“B” pays $450/MWh, 50% more than “A” ($300)"),
        ((300.25, 300), "“A” pays $300.25/MWh, just more than “B” ($300)"),
        ((900, 900, 0), "“A” and “B” pay the most, $900/MWh, while “C” pays nothing"),
        ((900, 900, 900, 9), "3 of the 4 rule sets pay $900/MWh, 100 times as much as “D” ($9)"),
        ((5, 0.001), "“A” pays the most, $5/MWh, while “B” pays under a cent"),
        ((70, 70, 70), "all 3 rule sets pay $70/MWh"),
        ((0, 0), "“A” and “B” pay nothing"),
        ((70,), "“A” pays $70/MWh"),
    ],
)
def test_ties_zeros_and_single_markets(prices, said):
    assert headline(flat(*prices), 500) == f"At 500 MW of reserve, {said}"


def test_two_rule_sets_of_one_operator_and_namesakes_are_told_apart():
    said = headline(compare(Scenario(markets="pjm,pjm-2019-proposal")), 0)
    assert "PJM's 2019 proposed rules pay $6,000/MWh, 3.5 times as much as PJM's 2022 rules ($1,700)" in said
    assert list(market_names(flat(1, 2, names="AA")).values()) == ["A: d0", "A: d1"]


def test_a_reserve_past_the_axis_is_read_at_its_end():
    said = headline(compare(Scenario(markets="pjm", load_mw=48000)), 3100)
    assert said == "At 2,000 MW of reserve, where the axis ends, PJM's rules pay $850/MWh"


def test_the_headline_agrees_with_the_curves(random_scenarios):
    chance, factors = random.Random(13), 0
    for system in random_scenarios(120, seed=13):
        result = compare(system.replace(markets=chance.sample(list(RULE_SETS), chance.randint(2, 7))))
        at_mw = min(chance.choice([0, 500, 1500, 3000, chance.uniform(0, 7000)]), system.axis_mw)
        said, prices = headline(result, at_mw), {name: curve(at_mw) for name, curve in result.curves.items()}
        high, low = max(prices.values()), min(prices.values())
        amounts = [float(text.replace(",", "")) for text in re.findall(r"\$([\d,.]*\d)", said)]
        assert amounts == pytest.approx([high, low][: len(amounts)], rel=0.005, abs=0.005), said
        assert said.endswith(("nothing", "under a cent")) == (low < 0.005), said
        assert not (said.endswith("nothing") and low)
        before, _, after = said.partition("/MWh")
        for part, price in ((before, high), (after, low)):
            tied = [name for name in prices if round(prices[name], 2) == round(price, 2)]
            operators = {result.markets[name].name.split()[0] for name in tied}
            if part and "rule sets" in part:
                assert re.search(r"(\d+) (of the \d+ |other )?rule sets", part)[1] == str(len(tied)), said
            elif part and not (part is before and high < 0.005):
                assert set(re.findall(r"ERCOT|MISO|SPP|CAISO|NYISO|PJM|ISO-NE", part)) == operators, said
        if factor := re.search(r"([\d,.]+) times", said):
            assert float(factor[1].replace(",", "")) == pytest.approx(
                round(high, 2) / round(low, 2), rel=0.05
            )
            factors += 1
    assert factors > 30
