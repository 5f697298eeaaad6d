"""Likelihood models of capture histories: M0 to Mtbh (Otis et al. 1978)."""
