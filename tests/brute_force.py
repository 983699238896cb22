"""The seven markets' 2022 premiums in the base case, by brute force. It shares no code with `ordc`.

Reserve is cut into slices of 0.1 MW, and a curve is the array of the slices' prices. Nested requirements add
their arrays; siblings pool their slices and sort them, dearest first. The rules are those of Mehrtash, Hobbs
and Ela (2023), sections 3 and 4.1, read as the Method page states.

`base_case_premiums.csv` is a separate calculation from the same rules, made before `ordc` was written. The
paper publishes no such table. `python tests/brute_force.py` prints it again, to the cent.
"""

import numpy as np
from scipy.stats import norm

SLICE_MW = 0.1
RESERVE = np.arange(1, 100_001) / 10  # each slice's right end, up to capacity less load
LOAD, UNIT, OUTAGE_RATE, ENERGY_COST = 40_000, 500, 0.02, 50
REGULATION, SPINNING, TEN_MINUTE, OPERATING, THIRTY_MINUTE, FLEXIRAMP = 500, 1500, 3000, 4000, 4500, 1000
MEAN_LOSS = OUTAGE_RATE * (LOAD + RESERVE)
SD_LOSS = np.sqrt(UNIT * (LOAD + RESERVE) * OUTAGE_RATE * (1 - OUTAGE_RATE))
TABLE_MW = (100, 300, 700, 1000, 1600, 2000, 2850, 2950, 3100, 3400, 3800, 4100, 4400, 4550, 4800, 5500, 7000)


def penalty(requirement, prices, shortages=(0,)):
    """Each price holds once the shortage reaches its figure in MW."""
    slices = np.zeros(len(RESERVE))
    for price, shortage in zip(prices, shortages, strict=True):
        slices[requirement - RESERVE >= shortage - 1e-9] = price
    return slices


def shares(requirement, *percents):
    return [requirement * percent / 100 for percent in percents]


def siblings(a, b):
    return np.sort(np.concatenate([a, b]))[::-1][: len(RESERVE)]


def ercot():
    excess, mean = RESERVE - 3000, MEAN_LOSS + 0.5 * SD_LOSS
    chance = (norm.sf(excess, mean, SD_LOSS) + norm.sf(excess, mean / 2, 0.707 * SD_LOSS)) / 2
    return (5000 - ENERGY_COST) * np.where(excess <= 0, 1, chance)


def miso():
    operating = penalty(OPERATING, (1100, 2100, 3400), shares(OPERATING, 0, 11, 96))
    sloped = np.clip(3500 * norm.sf(RESERVE, MEAN_LOSS, SD_LOSS), 2100, 3400)
    operating = np.where(operating == 2100, sloped, operating)
    nest = operating + penalty(SPINNING, (65, 98), shares(SPINNING, 0, 10)) + penalty(REGULATION, [100])
    premium = penalty(THIRTY_MINUTE, [100]) + siblings(nest, penalty(FLEXIRAMP, [5]))
    return np.minimum(premium, 3500 - ENERGY_COST)


def spp():
    operating = penalty(OPERATING, (275, 550, 1100), OPERATING * np.array([0, 123, 246]) / 1220)
    regulation = penalty(REGULATION, (169, 338, 507, 600), shares(REGULATION, 0, 30, 50, 70))
    ramp = penalty(FLEXIRAMP, 250 * np.arange(1, 7) / 6, shares(FLEXIRAMP, 0, 5, 10, 15, 25, 40))
    return siblings(operating + penalty(SPINNING, [200]) + regulation, ramp)


def caiso():
    ten_minute = penalty(TEN_MINUTE, (500, 600, 700), (0, 70, 210))
    nest = ten_minute + penalty(SPINNING, [100]) + penalty(REGULATION, [200])
    return siblings(nest, 247 * np.maximum(0, 1 - RESERVE / FLEXIRAMP))


def nyiso():
    prices = (40, 100, 175, 225, 300, 375, 500, 625, 750)
    thirty_minute = penalty(THIRTY_MINUTE, prices, (0, 200, 325, 380, 435, 490, 545, 600, 655))
    regulation = penalty(REGULATION, (25, 525, 775), (0, 25, 80))
    return thirty_minute + penalty(TEN_MINUTE, [750]) + penalty(SPINNING, [775]) + regulation


def pjm():
    return np.minimum(sum(penalty(mw + 190, (300, 850), (0, 190)) for mw in (TEN_MINUTE, SPINNING)), 1700)


def isone():
    thirty_minute = penalty(THIRTY_MINUTE + 100, (250, 1000), (0, 100))
    return thirty_minute + penalty(TEN_MINUTE, [1500]) + penalty(SPINNING, [50]) + penalty(REGULATION, [100])


def premiums():
    """Each market's premium in $/MWh at every level in `RESERVE`."""
    return {market.__name__: market() for market in (ercot, miso, spp, caiso, nyiso, pjm, isone)}


def table():
    """The lines of `base_case_premiums.csv`."""
    curves = premiums()
    rows = [[str(mw), *(f"{curve[mw == RESERVE][0]:.2f}" for curve in curves.values())] for mw in TABLE_MW]
    return [",".join(row) for row in (["reserve_mw", *curves], *rows)]


if __name__ == "__main__":
    print(*table(), sep="\n")
