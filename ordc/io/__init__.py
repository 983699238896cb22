"""Reading and writing files: CSV and Excel tables, dates and time zones, and TOML."""
