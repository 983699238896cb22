"""Estimates a table of 24 errors, by season and block of hours, from a history of forecasts."""
