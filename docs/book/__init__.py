"""The book: the README, the notebooks and the manual as one static site."""
