"""`dispersal` and `simulate_dispersal`."""

from typing import Unpack

from mrcli.analysis.dispersal import expected_biases, simulated_biases
from mrcli.analysis.results import Result
from mrcli.api.keywords import from_table
from mrcli.core.options.planning import DispersalOptions, StreamOptions
from mrcli.core.request import Request
from mrcli.rows import DispersalRow, SimulatedDispersalRow


@from_table
def dispersal(n: int, **options: Unpack[DispersalOptions]) -> Result[DispersalRow]:
    """Give the bias of Chapman's estimate under three sampling schemes, when fish move.

    Give `q` or `q_expanded`.

    Parameters
    ----------
    {parameters}

    Returns
    -------
    Result
        A `DispersalRow` for each scheme. One of them is `recommended`.

    Examples
    --------
    >>> import mrcli
    >>> [row.scheme for row in mrcli.dispersal(200, q=0.5, exit=0.3) if row.recommended]
    ['modified']
    """
    return expected_biases(Request("dispersal", {"n": n, **options}))


@from_table
def simulate_dispersal(n: int, **options: Unpack[StreamOptions]) -> Result[SimulatedDispersalRow]:
    """Give every fish a place and a move, and survey the stream under the three schemes.

    Give `q` or `q_expanded`.

    Parameters
    ----------
    {parameters}

    Returns
    -------
    Result
        A `SimulatedDispersalRow` for each scheme.

    Examples
    --------
    >>> import mrcli
    >>> result = mrcli.simulate_dispersal(100, q=0.5, max_move=60, reps=100)
    >>> [row.scheme for row in result]
    ['standard', 'expanded', 'modified']
    """
    return simulated_biases(Request("simulate_dispersal", {"n": n, **options}))
