"""Users' tables. Each step knows a little more than the one before.

1. ``formats`` turns away files of other kinds; ``delimited`` and ``workbook`` give the cells.
2. ``layout`` finds the header and its units, and ``columns`` says what each column holds, in the words of a ``schema``.
3. ``table`` gives the rows that are data, without ``totals``, and their ``numbers`` in our units.
4. ``loads``, ``soils`` and ``points`` make the model. Loads take their forces and moments as ``actions``, which may
   come from a second table, of ``reactions``.
"""
