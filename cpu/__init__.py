"""The engines: C++ kernels beside the Python that plans their tasks and finishes their tallies."""

# Each is a folder here that exports ENGINE. `--engine auto` prefers the earlier.
ENGINES = ("sublattice", "bipartite", "redelmeier", "reverse", "stars", "heights")
