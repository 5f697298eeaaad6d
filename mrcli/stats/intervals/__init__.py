"""Confidence intervals. Each gives lower and upper limits, with inf for "no upper limit"."""
