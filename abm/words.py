"""Numbers in plain words."""


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def percent(share: float, digits: int = 0) -> str:
    """With up to so many decimals, and more where it would round to all or nothing."""
    for decimals in range(digits, 5):
        text = f"{100 * share:,.{decimals}f}"
        if share in (0, 1) or float(text.replace(",", "")) not in (0, 100):
            return (text.rstrip("0").rstrip(".") if decimals else text) + "%"
    return "under 0.0001%" if share < 0.5 else "over 99.9999%" if share < 1 else "100%"


def in_bytes(size: float) -> str:
    if size < 1e6:
        return f"{max(size, 0) / 1e3:.0f} kB"
    if size < 1e9:
        return f"{size / 1e6:.0f} MB"
    return f"{size / 1e9:,.1f} GB"


def short(number: float) -> str:
    """To four figures, but with all the digits of a large number."""
    return f"{number:,.0f}" if abs(number) >= 1000 else f"{number:.4g}"
