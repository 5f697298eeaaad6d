"""One model of gamma catchability for removal, for groups that share, and for comparisons.

docs/specification.md has its equations and constants.
"""
