"""The equations of five papers, written from the papers alone.

Nothing here imports the simulator, so agreement between the two is evidence. Import a paper
by name: `cuellar`, `esteva_yang_2005`, `esteva_yang_logistic`, `von_ende` or `white_2010`.

In daily output, row 0 is the starting state and row d the state after d days. A release on
day d is made during the d-th update and shows in row d; one on day 0 is added to the starting
state. `stop` is inclusive.
"""

from calibration.published import (
    cuellar,
    esteva_yang_2005,
    esteva_yang_logistic,
    von_ende,
    white_2010,
)

__all__ = ["cuellar", "esteva_yang_2005", "esteva_yang_logistic", "von_ende", "white_2010"]
