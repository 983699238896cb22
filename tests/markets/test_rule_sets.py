"""Each rule set against its source's figures, stacked by hand on the paper's test system."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from ordc import Scenario
from ordc.curves.curve import side_by_side
from ordc.markets import RULE_SETS, SEVEN

BASE = Scenario()
SAMPLING = 0.5
RESERVES = np.arange(25.0, 10000, 50)

# Premium by reserve. A pair of levels brackets each step's end, where the higher price holds.
STEPPED = {
    # The paper, section 3.2.2 and Table 2; SPP Market Protocols, section 4.1.5.2.
    "spp": {150: 1900, 151: 1807, 251: 1638, 351: 1469, 501: 1300, 1501: 1100, 3193: 1100, 3194: 550,
            3597: 275, 4001: 250, 4601: 208.33, 4751: 166.67, 4851: 125, 4901: 83.33, 5000: 41.67, 5001: 0},
    # The paper, Table 3.
    "caiso": {500: 1000, 501: 800, 1501: 700, 2790: 700, 2791: 600, 2931: 500, 3500: 123.5, 4000: 0},
    # The paper, Table 4.
    "nyiso": {420: 3050, 421: 2800, 476: 2300, 501: 2275, 1501: 1500, 3001: 750, 3845: 750, 3846: 625,
              3901: 500, 3956: 375, 4011: 300, 4066: 225, 4121: 175, 4176: 100, 4301: 40, 4501: 0},
    # The paper, section 3.3.2.
    "pjm": {1500: 1700, 1501: 1150, 1690: 1150, 1691: 850, 3000: 850, 3001: 300, 3190: 300, 3191: 0},
    # The paper, Tables 1 and 5.
    "isone": {500: 2650, 501: 2550, 1501: 2500, 3001: 1000, 4500: 1000, 4501: 250, 4600: 250, 4601: 0},
    # CAISO (2007), appendix A, section 3.2: spinning clears at 850 and ten-minute at 350.
    "nyiso-2007": {475: 1150, 476: 1100, 501: 850, 1501: 350, 3001: 200, 4100: 200, 4101: 100, 4301: 50,
                   4500: 50, 4501: 0},
    # CAISO (2007), appendix A, section 2.2.
    "isone-2007": {1500: 1000, 1501: 950, 3000: 950, 3001: 100, 4500: 100, 4501: 0},
    # CAISO (2007), appendix A: an energy price of $1,000.
    "pjm-2007": {0: 950, 3000: 950, 3001: 0},
    "miso-2007": {0: 950, 3000: 950, 3001: 0},
    "caiso-2007": {0: 950, 3000: 950, 3001: 0},
    # PJM Manual 11: 850 and 300 on three requirements, under the assumed cap.
    "pjm-2026": {0: 1700, 3000: 1700, 3001: 1150, 3190: 1150, 3191: 850, 4500: 850, 4501: 300, 4691: 0},
    # SPP Market Protocols, revision 119, section 4.1.5 and Exhibit 4-1. Past 4,000 MW, uncertainty's
    # steps (161, 118, 93, 59, 10) and flexiramp's (53, 44, 35, 27, 18, 10) come in order of price.
    "spp-2026": {150: 1950, 501: 1350, 1501: 1100, 4000: 275, 4001: 161, 4800: 161, 4850: 118, 4900: 93,
                 4950: 59, 4951: 53, 5550: 53, 5700: 44, 5800: 35, 5850: 27, 5900: 18, 6000: 10, 6001: 0},
    # Regulation's steps (420 MW at 775, 55 at 525, 25 at 25) come between the reserves' in order of price.
    "nyiso-2026": {0: 2275, 1500: 2275, 1501: 1500, 3001: 775, 3420: 775, 3421: 750, 4265: 750, 4266: 625,
                   4321: 525, 4376: 500, 4975: 40, 4976: 25, 5001: 0},
    # The paper's Table 5 and its example in section 3.3.3.2, with regulation's $100 after the reserves.
    "isone-2026": {0: 2550, 1500: 2550, 1501: 2500, 3001: 1000, 4501: 250, 4601: 100, 5100: 100, 5101: 0},
}  # fmt: skip


def premium(market_id, system=BASE):
    return system.market(market_id).premium(system)


def outages(reserve):
    """The paper's section 4.1: binomial outages of 500 MW units at 2%."""
    online = 40000 + reserve
    return 0.02 * online, 500 * np.sqrt(online / 500 * 0.02 * 0.98)


def blended(excess, mean, sd):
    return (norm.sf(excess, mean, sd) + norm.sf(excess, mean / 2, 0.707 * sd)) / 2


def ercot(r, voll, minimum, shift):
    mean, sd = outages(r)
    return (voll - 50) * np.where(r <= minimum, 1, blended(r - minimum, mean + shift * sd, sd))


def ercot_2013(r, voll=7000, minimum=1750, mean=-270.54, sd=1284.96):
    knots = np.array([1900, 3300, 4800, 6000, 8000])
    return (voll - 50) * np.interp(r, [minimum, *knots], [1, *blended(knots - minimum, mean, sd)], right=0)


def miso(r, operating, thirty_minute, cap, regulation=100):
    faster = regulation * (r <= 500) + np.select([r <= 1350, r <= 1500], [98, 65])
    flexiramp = 5 * ((r > 4000) & (r <= 5000))
    return np.minimum(cap, operating + faster + flexiramp + thirty_minute * (r <= 4500))


def miso_2022(r):
    middle = np.clip(3500 * norm.sf(r, *outages(r)), 2100, 3400)
    return miso(r, np.select([r <= 160, r <= 3560, r <= 4000], [3400, middle, 1100]), 100, 3450)


def miso_2026(r):
    middle = np.clip(35000 * norm.sf(r, *outages(r)), 1100, 6000)
    return miso(r, np.select([r <= 3560, r <= 4000], [middle, 600]), 500, 9950, regulation=139.76)


def pjm_2019(r):
    mean, sd = outages(r)
    parts = [(1500, mean / 2, 0.707 * sd), (3000, mean / 2, 0.707 * sd), (4500, mean, sd)]
    return sum(2000 * np.where(r <= mw, 1, norm.sf(r - mw, m, s)) for mw, m, s in parts)


SLOPED = {
    "ercot": lambda r: ercot(r, 5000, 3000, 0.5),
    "ercot-2013": ercot_2013,
    "ercot-2018": lambda r: ercot(r, 9000, 2000, 0),
    "ercot-2019": lambda r: ercot(r, 9000, 2000, 0.25),
    "ercot-2020": lambda r: ercot(r, 9000, 2000, 0.5),
    "ercot-2023": lambda r: np.maximum(ercot(r, 5000, 3000, 0.5), 10 * (r <= 6500) + 10 * (r <= 7000)),
    "ercot-2026": lambda r: np.where(r <= 3000, 4950, 5000 * norm.sf(r - 3000, 675, 1524)),
    "miso": miso_2022,
    "miso-monitor": lambda r: 10000 * norm.sf(r, *outages(r)),
    "miso-2026": miso_2026,
    "pjm-2019-proposal": pjm_2019,
}
UNCHANGED = ("caiso-2026",)


def test_no_rule_set_lacks_figures():
    assert sorted([*STEPPED, *SLOPED, *UNCHANGED]) == sorted(RULE_SETS)


@pytest.mark.parametrize("market_id", STEPPED)
def test_stepped_rules(market_id):
    curve = premium(market_id)
    assert {mw: curve(mw) for mw in STEPPED[market_id]} == pytest.approx(STEPPED[market_id], abs=0.005)


@pytest.mark.parametrize("market_id", SLOPED)
def test_sloped_rules_follow_their_formula(market_id):
    assert premium(market_id)(RESERVES) == pytest.approx(SLOPED[market_id](RESERVES), abs=SAMPLING)


@pytest.mark.parametrize("market_id", UNCHANGED)
def test_unchanged_rules_are_those_of_2022(market_id):
    assert premium(market_id) == premium(market_id.removesuffix("-2026"))


def test_the_papers_readings_and_ramp_price_move_no_current_rules():
    other = Scenario(spp_flexiramp_price=900, regulation_nested=False, miso_short_term_nested=False)
    for market_id in (name for name in RULE_SETS if name.endswith("-2026")):
        assert premium(market_id, other) == premium(market_id)


@pytest.mark.parametrize("market_id", ["nyiso", "isone", "spp", "miso", "pjm"])
def test_the_2022_notes_say_where_the_paper_differs_from_the_tariff(market_id):
    assert "as the paper has" in BASE.market(market_id).source.note


def test_ercot_2013_takes_its_variants_from_table_11():
    system = Scenario(
        ercot_2013_voll=9000, ercot_2013_minimum_mw=1375, ercot_2013_season="winter", ercot_2013_hours="23-2"
    )
    expected = ercot_2013(RESERVES, 9000, 1375, mean=185.14, sd=1217.89)
    assert premium("ercot-2013", system)(RESERVES) == pytest.approx(expected, abs=1e-6)


def test_ercot_2026_gives_the_first_sloped_price_that_ercot_posted():
    # ERCOT's report NP4-212-CD, ECRS, 2025-12-05.
    assert premium("ercot-2026")(3002) == pytest.approx(3353.06, abs=0.05)


@pytest.mark.parametrize("market_id", [name for name in RULE_SETS if name not in SEVEN])
def test_the_voll_keys_move_only_the_2022_rules(market_id):
    assert premium(market_id, Scenario(voll=12000, miso_voll=800)) == premium(market_id)


@pytest.mark.parametrize("market_id", ["ercot-2013", "ercot-2026"])
def test_rules_on_their_own_mw_ignore_the_test_system(market_id):
    other = Scenario(outage_rate=0.1, min_contingency_mw=500, load_mw=20000)
    assert premium(market_id, other) == premium(market_id)


@pytest.mark.parametrize("market_id", RULE_SETS)
def test_each_has_its_id_dates_source_and_mark(market_id):
    market = BASE.market(market_id)
    assert (market.id, market.operator) == (market_id, market_id.split("-")[0])
    assert market.source.dates and market.source.citation
    assert market.source.mark in ("published", "reported", "approximate")
    if market.source.mark == "approximate":
        assert "assume" in market.source.note


@pytest.mark.parametrize(
    "changes",
    [
        {"outage_rate": 0},
        {"energy_cost": 20000},
        {key: 0 for key in Scenario.model_fields if key.endswith("_mw") and key.split("_")[0] in
         ("regulation", "spinning", "ten", "thirty", "operating", "replacement", "flexiramp", "min")},
    ],
    ids=["no outages", "energy above every cap", "no requirements"],
)  # fmt: skip
def test_extreme_scenarios_give_sound_curves(changes):
    system = Scenario(**changes)
    for market_id in RULE_SETS:
        curve = premium(market_id, system)
        assert np.all(np.diff(curve.price) <= 0) and np.all(np.diff(curve.mw) >= 0), market_id
        assert curve.price[-1] == 0, market_id


def test_a_rule_set_that_is_reused_equals_one_built_afresh(random_scenarios):
    """Each scenario differs from the one before in one key, so a key that the cache missed would show."""
    first, second = random_scenarios(2, seed=7)
    for key in Scenario.model_fields:
        for system in first, first.model_copy(update={key: getattr(second, key)}):
            for rule_set in RULE_SETS.values():
                fresh = replace(rule_set)(system)
                assert rule_set(system) == fresh
                roots = fresh.in_force(system).requirements
                assert fresh.stacked(system) == side_by_side(root.premium(system) for root in roots)
