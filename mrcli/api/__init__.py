"""The public functions: each checks its options, reads the data and runs the analysis."""
