"""A market's demand curves in a form that other models take."""
