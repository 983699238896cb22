"""Reads a user's table of units, as PyPSA, RTS-GMLC, GenX, EIA-860M or an analyst lays it out."""
