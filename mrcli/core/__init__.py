"""What every floor shares: the study, the options, warnings, errors and the page."""
