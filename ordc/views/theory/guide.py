"""What the Theory page says about each topic, and its presets."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class TopicGuide:
    idea: str
    """The topic in plain words, shown beside the chart."""
    method: tuple[str, ...]
    """How the result is worked out, in paragraphs shown under the results."""
    presets: Mapping[str, Mapping[str, str]]
    """For each preset button's label, the keys that it sets to other than their defaults."""
    example: str = ""
    """The label of the preset, if any, that resets every input to give the whole worked example."""

    @property
    def varied(self) -> set[str]:
        """The keys in which the presets differ."""
        return {key for edits in self.presets.values() for key in edits}


_TWO_MORE_ZONES = (
    "(mean_mw:30;sd_mw:150;voll:12000;reserve_mw:40;interface_mw:20),"
    "(mean_mw:60;sd_mw:250;voll:9000;reserve_mw:200;interface_mw:250)"
)

GUIDES = {
    "minimum": TopicGuide(
        "One more MW of reserve pays off only in an hour that would otherwise lose load. So it is worth "
        "the value of lost load (VOLL) times the chance of such an hour.",
        (
            "Above the contingency minimum, the price is VOLL less the energy cost, times the chance "
            "that net load rises by more than the reserve in excess of the minimum.",
            "At or below the minimum the operator is already shedding load, so the chance counts as 1. The "
            "minimum therefore moves the whole curve to the right.",
        ),
        {
            "Example": {},
            "No minimum": {"theory_minimum_mw": "0"},
            "Wider error": {"theory_sd_mw": "2714"},
        },
        example="Example",
    ),
    "actions": TopicGuide(
        "Before it sheds load, an operator tries cheaper things, such as calling on interruptible load or "
        "lowering the voltage.",
        (
            "The price is the higher of two things: the cost of the action that is under way at that "
            "reserve, and the expected cost of the actions that a rise in net load would call for.",
            "All costs count net of the energy cost. The dashed line is the basic curve.",
        ),
        {
            "Figure 6": {},
            "One large": {"theory_actions": "1500@3000"},
            "Four small": {"theory_actions": "250@4500,250@5500,250@6500,250@7500"},
        },
        example="Figure 6",
    ),
    "types": TopicGuide(
        "Responsive reserve helps from the first minute. Non-spinning reserve must start up first, so it "
        "covers only the rest of the hour.",
        (
            "The hour is split in two. Each part is worth its share of VOLL, times the chance of losing "
            "load in it with the reserve that is ready by then.",
            "Responsive reserve earns both parts and non-spinning reserve the second. The first part has a "
            "smaller error; with two half hours this is ERCOT's formula.",
        ),
        {
            "Half hours": {},
            "Fast start": {"theory_first_minutes": "10"},
            "No non-spinning": {"theory_non_spinning_mw": "0"},
        },
    ),
    "cascade": TopicGuide(
        "In 2019 PJM proposed a penalty factor for each of three nested requirements. The VOLL approach "
        "shares one value over three parts of the hour.",
        (
            "Each requirement pays its top price times the chance of falling below it. A product earns the "
            "price of its own requirement and of every slower one.",
            "PJM takes the half hour's error for the two faster requirements. The VOLL approach scales the "
            "hour's error to 10, 30 and 60 minutes, and weights them by 1/6, 1/3 and 1/2.",
        ),
        {
            "Figure 10": {},
            "$850 penalties": {"cascade_penalty": "850", "cascade_voll": "2550"},
            "No mean error": {"cascade_mean_mw": "0"},
        },
        example="Figure 10",
    ),
    "zones": TopicGuide(
        "A zone behind full power lines can run short while the rest of the system has plenty. Spare "
        "capacity on those lines, the interface, then has a price too.",
        (
            "Reserve in the zone helps when the zone is short, and also when only the whole system is. "
            "Reserve outside helps only when the system is short. The interface is worth the difference.",
            "The two errors are normal and independent. A contingency minimum shifts the curves, and one "
            "that is already broken is priced at that area's VOLL.",
        ),
        {
            "Example": {},
            "Wide interface": {"interface_mw": "600"},
            "Minimums": {
                "zone_minimum_mw": "150",
                "rest_minimum_mw": "400",
                "zone_mw": "200",
                "rest_mw": "700",
            },
        },
        example="Example",
    ),
    "monte-carlo": TopicGuide(
        "With more zones or emergency actions, the cases are too many to list. So we draw random hours, "
        "meet each at least cost, and average the prices.",
        (
            "In each hour a zone first covers what its reserve and its interface cannot. What the system "
            "then still lacks comes from the cheapest actions left anywhere. A minimum that is broken "
            "before any error has occurred sets a floor under the price.",
            "An estimate is within two standard errors of the true price about 19 times in 20. With one "
            "zone and no actions, the integrals give that true price.",
        ),
        {
            "Example": {},
            "With actions": {"zone_actions": "100@3000", "rest_actions": "200@2000,200@4000"},
            "Three zones": {"more_zones": _TWO_MORE_ZONES},
        },
        example="Example",
    ),
    "dispatch": TopicGuide(
        "Market software needs one curve for each zone. So each is drawn around a guess of the other "
        "quantities, the benchmark, and cleared together with energy.",
        (
            "The dispatch is the linear program of the Dispatch page. Each MW that it keeps free on the "
            "interface moves a MW of reserve from the outside curve to the zone's, so the zone's price is "
            "always the outside price plus the interface's.",
            "The table's last column redraws the curves around the first solution and clears again.",
        ),
        {
            "Benchmark": {},
            "More load": {"zone_extra_load_mw": "100"},
            "Less load": {"zone_extra_load_mw": "-300"},
        },
        example="Benchmark",
    ),
    "day-ahead": TopicGuide(
        "Reserve bought a day ahead must also cover whatever changes overnight. The formula is the same, "
        "with a wider error.",
        (
            "With one type of reserve, every surprise between the day-ahead schedule and real time uses it "
            "up, so the two errors add.",
            "With two types, the non-spinning reserve absorbs that surprise. The extra that responsive "
            "reserve earns for its speed is then the same as in real time.",
        ),
        {
            "One type": {},
            "Two types": {"day_ahead_types": "2"},
            "No surprise": {"day_ahead_sd_mw": "0"},
        },
    ),
    "settlement": TopicGuide(
        "A generator that sells reserve day-ahead and then runs at VOLL seems to be paid twice. In the "
        "other outcome it is paid less, and the two cancel.",
        (
            "Traders with no aversion to risk hold each day-ahead price to the expected real-time price. "
            "What was sold day-ahead is bought back at the real-time price, and any delivery is paid it.",
            "The reserve price is VOLL less the marginal offer, times the chance of losing load, so energy "
            "never costs more than VOLL. At low load the offer is the energy cost.",
        ),
        {
            "Example": {},
            "Rare peaks": {"settle_high_chance": "0.1"},
            "$2,000 offer": {"settle_high_offer": "2000"},
        },
        example="Example",
    ),
}
