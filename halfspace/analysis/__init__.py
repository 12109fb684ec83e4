"""Limit pressures, settlement, consolidation, seepage, earth pressure, clay strength, and summaries of fields."""
