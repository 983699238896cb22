"""A case as NumPy arrays, with the nesting of zones and products resolved into masks."""

from collections.abc import Mapping

import numpy as np

from ordc.dispatch.case import Case, lineage, takes_offline
from ordc.units import Floats


class Arrays:
    """A case's numbers. Each axis follows the case's order of units, zones, products and so on."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self._zones = {zone.name: i for i, zone in enumerate(case.zones)}
        self._products = {product.name: i for i, product in enumerate(case.products)}
        self._read_units()
        self._read_offline_units()
        self._read_blocks()
        self._read_network()
        online_mw = self.capacity
        if self.offline:
            online_mw = online_mw * [unit.online for unit in case.units]
        self.likely_price = self.merit_order_offer(self.block_mw(online_mw), case.load_mw)
        """The offer that would set the price with no reserves, no minimums and no network."""

    def _read_units(self) -> None:
        case = self.case
        numbers = [
            (u.capacity_mw, u.energy_offer, u.min_mw, u.ramp_mw_per_min, u.initial_mw, u.reserve_offer)
            for u in case.units
        ]
        columns = np.array(numbers, dtype=float).T  # None becomes NaN
        self.capacity, self.offer, self.minimum, self.ramp, initial, reserve_offer = columns
        reach = self.ramp * case.interval_minutes
        # The range of output that a unit can reach within the interval.
        self.lowest = np.fmax(self.minimum, initial - reach)
        self.highest = np.fmin(self.capacity, initial + reach)
        self.unit_zone = np.array([self._zones.get(unit.zone, 0) for unit in case.units])
        self.reserve_offer = np.repeat(reserve_offer[:, None], len(case.products), axis=1)
        self.qualifies = np.ones(self.reserve_offer.shape, dtype=bool)
        for i, unit in enumerate(case.units):
            if unit.products is not None:
                self.qualifies[i] = [name in unit.products for name in self._products]
            for name, offer in unit.reserve_offers.items():
                self.reserve_offer[i, self._products[name]] = offer
        self.down = np.array([product.down for product in case.products], dtype=bool)
        self.minutes = np.array([product.minutes for product in case.products], dtype=float)

    def _read_offline_units(self) -> None:
        """An offline unit has no output, and holds only what it can start in time for."""
        units = self.case.units
        self.start = np.zeros(len(units))
        """The minutes before a unit can begin to ramp."""
        self.offline = [i for i, unit in enumerate(units) if not unit.online]
        if self.offline:
            off = self.offline
            start = np.array([units[i].start_minutes for i in off], dtype=float)  # None becomes NaN
            in_time = start[:, None] <= np.nan_to_num(self.minutes, nan=np.inf)
            self.qualifies[off] &= in_time & np.array(takes_offline(self.case.products), dtype=bool)
            self.start[off] = np.nan_to_num(start)
            self.minimum[off] = self.lowest[off] = self.highest[off] = 0

    def _read_blocks(self) -> None:
        """List every unit's blocks in order, cut to its capacity. Most units have one block."""
        units = self.case.units
        self.stepped = [i for i, unit in enumerate(units) if unit.offer_blocks and unit.online]
        """The online units with blocks."""
        self.block_unit = np.arange(len(units))
        self.block_from, self.block_to, self.block_offer = np.zeros(len(units)), self.capacity, self.offer
        if self.stepped:
            rows = []
            for i, unit in enumerate(units):
                blocks = unit.offer_blocks if unit.online and unit.offer_blocks else [(0, unit.energy_offer)]
                edges = [0, *(min(mw, unit.capacity_mw) for mw, _ in blocks[:-1]), unit.capacity_mw]
                rows += [(i, edges[n], edges[n + 1], price) for n, (_, price) in enumerate(blocks)]
            owners, self.block_from, self.block_to, self.block_offer = np.array(rows, dtype=float).T
            self.block_unit = owners.astype(np.intp)

    def block_mw(self, energy_mw: Floats) -> Floats:
        """The MW of each block that these outputs of the units use."""
        if not self.stepped:
            return energy_mw
        return energy_mw[self.block_unit].clip(self.block_from, self.block_to) - self.block_from

    def energy_cost(self, energy_mw: Floats) -> Floats:
        """What each unit's output costs at its offers, $/h."""
        return np.bincount(self.block_unit, self.block_mw(energy_mw) * self.block_offer).astype(float)

    def offer_at(self, energy_mw: Floats) -> Floats:
        """The offer of the block in which each unit's output lies."""
        if not self.stepped:
            return self.offer
        offers = self.offer.copy()
        reached = (self.block_from < energy_mw[self.block_unit]) & (self.block_from < self.block_to)
        np.maximum.at(offers, self.block_unit[reached], self.block_offer[reached])
        return offers

    def best_output(self, prices: Floats) -> Floats:
        """The output at which each unit earns most from energy alone, given its price."""
        widths = (self.block_to - self.block_from) * (prices[self.block_unit] > self.block_offer)
        return np.bincount(self.block_unit, widths).clip(self.lowest, self.highest)

    def merit_order_offer(self, block_mw: Floats, load_mw: float) -> float:
        """The offer at which these MW of each block, cheapest first, come to `load_mw`."""
        order = self.block_offer.argsort()
        total = block_mw[order].cumsum()
        return float(self.block_offer[order[total.searchsorted(min(load_mw, total[-1]))]])

    def _read_network(self) -> None:
        case = self.case
        inside = {zone.name: zone.inside for zone in case.zones}
        toward = {product.name: product.counts_toward for product in case.products}
        zones = [lineage(name, inside) for name in inside]
        products = [lineage(name, toward) for name in toward]

        def inherited(values: Mapping[str, float]) -> list[float]:
            return [next((values[name] for name in chain if name in values), 0.0) for chain in zones]

        self.load = np.array([zone.load_mw for zone in case.zones], dtype=float)
        losses = {zone.name: zone.loss_factor for zone in case.zones if zone.loss_factor is not None}
        self.loss_factor = np.array(inherited(losses))
        self.shift = np.array([inherited(limit.shift_factors) for limit in case.limits], dtype=float)
        self.shift = self.shift.reshape(len(case.limits), len(zones))
        self.depth = np.array([len(chain) for chain in products], dtype=float)

        shape = (len(case.requirements), len(zones), len(products))
        self.counts = np.zeros(shape, dtype=bool)
        """Whether a product held in a zone counts toward a requirement."""
        self.spare: Floats = np.zeros((len(case.requirements), len(case.limits)))
        for i, requirement in enumerate(case.requirements):
            here = [not requirement.zone or requirement.zone in chain for chain in zones]
            self.counts[i] = np.outer(here, [requirement.product in chain for chain in products])
            if requirement.zone:
                self.counts[i, :, [product.system_wide for product in case.products]] = False
            if requirement.spare:
                self.spare[i] = [requirement.spare.get(limit.name, 0.0) for limit in case.limits]
        self.base = np.array([requirement.base_mw for requirement in case.requirements], dtype=float)
