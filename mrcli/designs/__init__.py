"""A package for each kind of study. `protocol.py` says what one provides."""
