"""Whether kernels need compiling differs between machines, so nbval must not see the notice."""

import os

os.environ["DEAP_NETWORKS_QUIET"] = "1"
