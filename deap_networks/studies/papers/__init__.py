"""One module a paper, which declares its experiments and claims as ``PAPER``."""
