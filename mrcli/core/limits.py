"""Sizes past which input is refused. docs/reading.md lists them for users."""

FILE_BYTES = 2 * 1024**3
UNPACKED_BYTES = 2 * 1024**3
LINE_BYTES = 1024**2
COLUMNS = 5_000
SHEET_CELLS = 100_000_000
VISITS = 2_000
HISTORY_CELLS = 1_000_000_000
COUNT = 1_000_000_000
REPLICATES = 10_000_000
LISTS = 9
# Of a covariate of lists, and of all the covariates together.
COVARIATE_VALUES = 20
LIST_CLASSES = 100
CONTACTS = 100_000
SERIES_TERMS = 1_000
# NumPy's hypergeometric sampler stops short of a billion, and plans also try double the guess.
PLANNED_POPULATION = 400_000_000
PLANNED_VISITS = 200
SIMULATED_ANIMAL_VISITS = 100_000_000
