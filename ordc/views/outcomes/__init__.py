"""The Outcomes page: a year under each curve."""
