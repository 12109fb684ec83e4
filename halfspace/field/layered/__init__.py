"""Loads on layered ground. Each layer has its own sum, of closed forms and of tables, which the tree evaluates."""
