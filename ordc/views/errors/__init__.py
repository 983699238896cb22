"""The Forecasts page and `ordc errors`: a table of 24 errors from a history of forecasts."""
