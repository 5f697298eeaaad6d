"""Guess a reading from the values; then take one, offer some or refuse.

Only `pipeline.py` imports this package, and only when the headers leave doubt.
"""
