"""The mathematics of demand curves: one curve, a sloped curve, and a market's tree of requirements."""
