"""The templates that `assembly` turns into scripts. Only their assembled form is meant to run."""
