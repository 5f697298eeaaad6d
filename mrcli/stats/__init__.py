"""Distributions, optimisers, intervals and tests that several designs use.

A plain estimate loads neither pandas nor SciPy, so the little that it needs is in NumPy.
"""
