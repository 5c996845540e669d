"""Speed, memory and quality, each measured beside its rival in one run."""
