"""The Method page's fixed wording. Every computed figure on that page comes from the library."""

PURPOSE = (
    "This site rebuilds a 2023 comparison of the seven US power markets by Mehrtash, Hobbs and Ela, called "
    "“the paper” on every page. Here are the model, our assumptions, each rule's source, and our results "
    "beside the paper's."
)

PAPERS_ORDER = (
    "The paper ranks a common first step first, common steps second and no flexiramp third, with the lowest "
    "index mattering most."
)

MODEL = {
    "The test system": (
        "Every market's rules are applied to one system of identical thermal units, with no congestion, no "
        "zones and no downward reserves. The horizontal axis is the reserve: online capacity less load."
    ),
    "The premium": (
        "What a shortage adds to the energy price: the cost of the next MW of load, less the energy cost. So "
        "exactly on the edge of a step, the higher price holds."
    ),
    "Stacking": (
        "A faster reserve also counts toward the slower requirements, so when several are short their prices "
        "add. Requirements that compete for capacity, as ramping reserve (flexiramp) and contingency "
        "reserve do, add MW at each price instead, and the cheapest MW is given up first. Caps apply last."
    ),
    "The three cases": (
        "A common first step (Case 1) sets the premium to the value of lost load (VOLL) in the first step, "
        "and caps the rest at that. Common steps (Case 2) give each step the highest price that a curve has "
        "within it. No flexiramp (Case 3) drops the ramping reserve. Combined, they apply from last to first."
    ),
    "The similarity index": (
        "The mean absolute deviation of the areas under the curves: with N markets, the sum of "
        "|area − mean area| over the markets, divided by N (the paper's equation 5). Despite its "
        "name, larger means less alike. The shape distance is our addition: the mean area between each "
        "curve and the average curve."
    ),
    "Outages": (
        "With C MW online and an outage rate p, the capacity lost is taken as normal, with mean p × C and "
        "variance unit size × C × p × (1 − p), plus the square of any forecast error. The binomial "
        "outage model counts the units that trip instead. For it we assume that one smaller unit holds any "
        "remainder of C, that a half hour has half the outage rate, that the forecast error stays normal, "
        "and that a shift is sized at the minimum level. Sloped curves are "
        "drawn to within $0.50/MWh; steps and areas are exact."
    ),
}

GAPS = (
    (
        "Requirements of 0.5, 1.5 and 3 GW, which are also said to sum to 4 GW for SPP",
        "Each includes the faster ones, as the common steps suggest. SPP and MISO take 4 GW, as stated.",
    ),
    (
        "The variance of outages is printed as n × p × (p − 1), and the deviation in units",
        "It is n × p × (1 − p), and the deviation is multiplied by the unit's MW.",
    ),
    (
        "Cascading products are said to add",
        "Flexiramp does not cascade. It competes for capacity, so it lengthens a tail and leaves the top "
        "alone.",
    ),
    (
        "Regulation is stacked under the reserves (section 4.1), unlike in NYISO's and ISO-NE's tariffs",
        "It is stacked. Beside the reserves, the index is {regulation_nested}.",
    ),
    (
        "MISO's thirty-minute reserve is not nested (section 3.2.1.1), yet cascading products add (4.1)",
        "It is nested. Beside the rest, the index is {miso_short_term_nested}.",
    ),
    (
        "Outages are given only a mean and a binomial variance (section 4.1)",
        "They are normal. With the exact binomial, the index is {outage_model}.",
    ),
    (
        "Whether ERCOT's curve in the example blends the half hour and the hour",
        "It does, as the paper's section 3.1.2 defines it. With the hour alone, the closest reading below, "
        "the index is {ercot_horizon}.",
    ),
    (
        "Common steps (Case 2) are said to apply to every market",
        "ERCOT stays sloped. Stepped too, the index is {step_sloped}.",
    ),
)

GLOSSARY = {
    "Adder": "ERCOT's name for a premium that is worked out after the market clears.",
    "Area": (
        "The area under a curve, in millions of dollars an hour (M$/h): a measure of how much it pays in all."
    ),
    "Back cast": "A replay of past reserves through a set of rules, with behaviour held fixed.",
    "Co-optimization": (
        "Clearing energy and reserves in one calculation, so that a shortage of one prices both."
    ),
    "Flexiramp": "Capacity held back for unexpected swings in net load, rather than for the loss of a unit.",
    "Lambda": "The system's marginal cost of energy, before any adder.",
    "LOLP": "Loss-of-load probability: the chance that reserves fall so low that load is shed.",
    "Minimum contingency level (X)": "The reserve at which an operator would rather shed load than go lower.",
    "Nesting": "A faster reserve counting toward a slower requirement too. Also called cascading.",
    "Net load": "Load less wind and solar output.",
    "Operating reserve": (
        "Capacity that is not producing but can soon. In MISO and SPP, also one requirement."
    ),
    "ORDC": (
        "Operating reserve demand curve: what an operator will pay for one more MW of reserve, at each level."
    ),
    "Penalty factor": "The price of one step of a demand curve.",
    "Regulation": "Reserve that follows the operator's signal within seconds.",
    "Scarcity premium": "What a shortage of reserves adds to the energy price.",
    "Spinning reserve": "Reserve on units that are running, ready within ten minutes. PJM says synchronized.",
    "Tail": "The part of a curve at high reserve. Its length is the most reserve at which it pays $1/MWh.",
    "VOLL": "Value of lost load: what a MWh of involuntary blackout is taken to cost.",
}

YEAR = (
    "The Outcomes page sets a year of hourly load, in seven kinds of weather, against units that are out "
    "independently, and reads each hour's premium off the curve. The model is ours, not the paper's. Here it "
    "has ERCOT's own requirements, ERCOT's peak and load shape of 2022, and its defaults, with a 15% reserve "
    "margin."
)
YEAR_GAPS = (
    "Nothing is tuned to close these gaps. The model counts every available unit as reserve, where ERCOT "
    "starts only some, and it has no wind or solar. Its hours are those of a mean year, not of the year "
    "named, and “any adder” is taken as a cent or more."
)

REFERENCES = (
    "Mehrtash, Hobbs and Ela (2023). Reserve and energy scarcity pricing in United States power markets: "
    "A comparative review of principles and practices. “The paper” on every page.",
    "Hogan and Pope (2019). PJM Reserve Markets: Operating Reserve Demand Curve Enhancements.",
    "ERCOT (2013). Back Cast of Interim Solution B+ to Improve Real-Time Scarcity Pricing.",
    "PJM (2021). Shortage Pricing and Pricing Impacts due to Reserve Shortages.",
    "CAISO (2007). Reserve Shortage Pricing Design.",
)
