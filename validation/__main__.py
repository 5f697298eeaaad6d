"""python -m validation [PART ...], for the parts named below or else for all."""

import sys

from validation import (
    assumptions,
    biomass,
    covariates,
    coverage,
    failures,
    known_size,
    lists,
    models,
    monitoring,
    other_designs,
    papers,
    priors,
    strata,
)

PARTS = {
    "papers": papers.main,
    "assumptions": assumptions.main,
    "coverage": coverage.main,
    "known_size": known_size.main,
    "lists": lists.main,
    "models": models.main,
    "other_designs": other_designs.main,
    "covariates": covariates.main,
    "strata": strata.main,
    "biomass": biomass.main,
    "monitoring": monitoring.main,
    "priors": priors.main,
    "failures": failures.main,
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"No such part: {', '.join(unknown)}. Choose from: {', '.join(PARTS)}.")
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
