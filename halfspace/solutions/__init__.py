"""The formulas, one module a family of loads. They take plain numbers, and know no model class."""
