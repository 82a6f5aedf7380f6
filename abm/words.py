"""Numbers in plain words."""


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def percent(share: float) -> str:
    """Never rounded to all or nothing."""
    digits = 0 if share in (0, 1) or 0.01 <= share <= 0.99 or share > 1 else 1
    if 0 < share < 0.001 or 0.999 < share < 1:
        return "under 0.1%" if share < 0.5 else "over 99.9%"
    return f"{share:,.{digits}%}"


def in_bytes(size: float) -> str:
    if size < 1e6:
        return f"{max(size, 0) / 1e3:.0f} kB"
    if size < 1e9:
        return f"{size / 1e6:.0f} MB"
    return f"{size / 1e9:,.1f} GB"
