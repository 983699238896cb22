"""From users' files to a `History`: which columns to take, the rows, their spacing, and warnings."""
