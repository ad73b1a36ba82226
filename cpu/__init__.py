"""The engines: C++ kernels beside the Python that plans their tasks and finishes their tallies."""

# Each is a folder here that exports ENGINE. `--engine auto` prefers the earlier.
TABLE_ENGINES = ("sublattice", "bipartite", "redelmeier", "reverse")
STAR_ENGINES = ("stars", "heights")
ENGINES = (*TABLE_ENGINES, *STAR_ENGINES)
