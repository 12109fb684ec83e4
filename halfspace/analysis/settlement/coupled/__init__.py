"""Consolidation of the whole column under each point.

``cases`` parts a request into those combinations of its sweeps that share a ground and a time-table. For each ``case``,
``mesh`` cuts the column's ``pieces`` into cells, ``schedule`` lays out the steps, and ``solver`` runs the columns
through them. ``creep`` adds secondary compression.
"""
