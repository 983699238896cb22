"""Questions asked of a comparison: which assumption matters most, and how good a curve is."""
