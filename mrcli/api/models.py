"""`models`."""

from collections.abc import Sequence
from typing import Unpack

from mrcli.analysis.models import POISSON, model_table
from mrcli.analysis.results import Result
from mrcli.api.keywords import from_table
from mrcli.api.reading import read_for, request_for
from mrcli.core import arguments
from mrcli.core.errors import UsageError, require_choice
from mrcli.core.options.analysis import ModelOptions
from mrcli.core.options.reading import OF_SIZES
from mrcli.core.remedies import command_name, option_name, spelled
from mrcli.designs.capture_models.catalogue import MODELS
from mrcli.designs.covariates import capture_models as with_covariates
from mrcli.reading.options import Data
from mrcli.rows import ModelRow

# Keywords for reading that the models would take and then pass over.
_FOR_ESTIMATE = (*OF_SIZES, "strata", "with_replacement")


@from_table
def models(data: Data = None, **options: Unpack[ModelOptions]) -> Result[ModelRow]:
    """Fit the models M0 to Mtbh to capture histories, or log-linear models to lists.

    Parameters
    ----------
    {data}
    {parameters}

    Other Parameters
    ----------------
    {reading}

    Returns
    -------
    Result of ModelRow
        Each group's rows run from the best model to the worst, then those with a `problem`, then
        the model average, whose `model` is "average".

    Examples
    --------
    >>> import mrcli, pandas
    >>> table = pandas.DataFrame(dict(ch=["100", "010", "001", "110", "011"], freq=[9, 8, 7, 4, 5]))
    >>> [row.model for row in mrcli.models(table, models="M0,Mt")]
    ['M0', 'Mt', 'average']
    """
    request = request_for("models", data, options, _FOR_ESTIMATE)
    if unusable := [name for name in _FOR_ESTIMATE if name in request.given]:
        raise UsageError(
            f"The models cannot use {spelled(**{unusable[0]: ...})}. It is for "
            f"{command_name('estimate')}."
        )
    chosen = options.get("models", request.models)
    names = None if chosen is None else _names(chosen, covariates=bool(request.covariate))
    likelihood = POISSON if request.loglinear or request.lists else request.likelihood
    dataset = read_for(request, data)
    return model_table(
        dataset, likelihood, request.interval, request.level, names, total=request.total
    )


def _names(given: str | Sequence[str], *, covariates: bool) -> list[str]:
    """In the catalogue's order and spelling."""
    spelling = {name.lower(): name for name in MODELS}
    names = [spelling.get(str(name).lower(), str(name)) for name in arguments.many(given) or [""]]
    for name in names:
        require_choice("--models", name, MODELS)
        if covariates and name not in with_covariates.NAMES:
            raise UsageError(
                f"{name} has two classes of animal in place of covariates. With "
                f"{option_name('--covariate')}, choose among {', '.join(with_covariates.NAMES)}."
            )
    return [name for name in MODELS if name in names]
