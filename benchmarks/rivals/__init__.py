"""The plain Python programs that our speed is measured against."""
