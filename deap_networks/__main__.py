"""``python -m deap_networks`` is the ``deap-networks`` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
