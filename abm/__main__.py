"""`python -m abm` is the `mosquito-abm` command."""

from abm.cli import main

main()
