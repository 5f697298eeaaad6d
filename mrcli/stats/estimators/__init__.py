"""Point estimators. A formula gives inf or NaN where it has no value."""
