"""What plots are built from. Importing this loads matplotlib, whatever MPLBACKEND says.

Drawing to a file needs no backend. A notebook sets that variable for every program that it
starts, and matplotlib refuses to load if the backend is not installed beside it.
"""

import os
import sys
from contextlib import suppress

__all__ = ["matplotlib"]

_backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
try:
    import matplotlib
finally:
    if _backend is not None:
        os.environ["MPLBACKEND"] = _backend

# The caller's own plots still get the backend that was asked for.
if _backend:
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = _backend
