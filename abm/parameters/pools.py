"""The states that an individual passes through, as indices."""

EGGS, LARVAE, PUPAE, MALES, VIRGINS, MATED = range(6)
POOLS = ("eggs", "larvae", "pupae", "males", "virgin_females", "mated_females")

NEVER = 2**16 - 1
"""An age in steps that nobody reaches."""
