"""Read tables of scans: the allowed ones, and those of a routine.

``text`` rewrites lists and JSON as a table, ``names`` splits a cell, and ``columns`` says what each
column holds. ``by_rows``, ``by_columns``, ``by_groups``, ``single_stops`` and ``incidence`` list
the readings that fit, and ``choice`` takes the only one or asks. ``allowed`` is the way in.
"""
