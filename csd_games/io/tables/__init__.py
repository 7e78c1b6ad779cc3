"""The one reader of tables: of edges, values, strategies and scans.

``sources`` gives a file or a sheet as text, ``cells`` splits it, and ``layout`` tells the data from
what stands around it. ``ends``, ``values`` and ``scans`` then choose their columns, by one rule:
a column is used or set aside for a stated reason, and where two readings are plausible and give
different games, the error shows both.
"""
