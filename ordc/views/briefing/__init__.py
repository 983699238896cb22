"""The Word briefing of a scenario."""
