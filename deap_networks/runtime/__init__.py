"""What everything uses: time limits, seeds, compiling, rounding and writing files."""

__version__ = "0.3.0"
