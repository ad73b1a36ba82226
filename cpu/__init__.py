"""The engines: C++ kernels beside the Python that plans their tasks and finishes their tallies."""
