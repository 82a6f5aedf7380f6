"""Figures from Tables 1 to 4 of von Ende's paper, as printed."""

BOTH = "males and mated females"

# For each father and mother, the share of each karyotype among the viable offspring.
TABLE_1 = {
    ("TM/Tm", "Tm/Tm"): {"TM/Tm": 1 / 2, "Tm/Tm": 1 / 2},
    ("TM/Tm", "Tm/+m"): {"TM/Tm": 1 / 2, "TM/+m": 1 / 2, "Tm/Tm": 1 / 2, "Tm/+m": 1 / 2},
    ("TM/Tm", "+m/+m"): {"TM/+m": 1 / 2, "Tm/+m": 1 / 2},
    ("TM/+m", "Tm/Tm"): {"TM/Tm": 1 / 2, "Tm/+m": 1 / 2},
    ("TM/+m", "Tm/+m"): {"TM/Tm": 1 / 3, "TM/+m": 2 / 3, "Tm/+m": 2 / 3, "+m/+m": 1 / 3},
    ("TM/+m", "+m/+m"): {"TM/+m": 1 / 2, "+m/+m": 1 / 2},
    ("+M/Tm", "Tm/Tm"): {"+M/Tm": 1 / 2, "Tm/Tm": 1 / 2},
    ("+M/Tm", "Tm/+m"): {"+M/Tm": 2 / 3, "+M/+m": 1 / 3, "Tm/Tm": 1 / 3, "Tm/+m": 2 / 3},
    ("+M/Tm", "+m/+m"): {"+M/+m": 1 / 2, "Tm/+m": 1 / 2},
    ("+M/+m", "Tm/Tm"): {"+M/Tm": 1 / 2, "Tm/+m": 1 / 2},
    ("+M/+m", "Tm/+m"): {"+M/Tm": 1 / 2, "+M/+m": 1 / 2, "Tm/+m": 1 / 2, "+m/+m": 1 / 2},
    ("+M/+m", "+m/+m"): {"+M/+m": 1 / 2, "+m/+m": 1 / 2},
}

# Days between releases and number released, for each column of Table 2.
SCHEDULES = ((1, 610), (1, 1220), (2, 610), (2, 1220))
# The week in which TRT reaches 1.000.
TABLE_2 = {
    BOTH: (13, 9, 19, 13),
    "mated females": (11, 7, 16, 11),
    "males": (37, 31, None, 38),
    "males and virgin females": (17, 11, 26, 17),
}
# Virgin females alone never fix it: the least and greatest TRT at equilibrium.
TABLE_2_VIRGINS = ((0.912, 0.912), (0.958, 0.958), (0.858, 0.879), (0.907, 0.925))

# For each strategy, immigrant males and immigrant females: TRM, TRF and TRT.
TABLE_3 = {
    ("males", 20, 0): (0.969, 0.970, 0.969),
    ("males", 0, 20): (0.942, 0.626, 0.883),
    ("males", 10, 10): (0.951, 0.766, 0.919),
    ("mated females", 20, 0): (0.825, 0.998, 0.973),
    ("mated females", 0, 20): (0.968, 0.968, 0.968),
    ("mated females", 10, 10): (0.889, 0.983, 0.970),
    (BOTH, 20, 0): (0.954, 0.998, 0.976),
    (BOTH, 0, 20): (0.983, 0.940, 0.961),
    (BOTH, 10, 10): (0.968, 0.968, 0.968),
}

# For each strategy, immigrants of each sex and day stopped: equilibrium TRT, TRT on day 651,
# and adult homozygotes a week after the day stopped.
TABLE_4 = {
    ("mated females", 3, 68): (0.991, 0.423, 1115),
    ("mated females", 3, 83): (0.991, 0.440, 1117),
    ("mated females", 5, 68): (0.985, 0.053, 1108),
    ("mated females", 5, 83): (0.985, 0.063, 1110),
    ("mated females", 10, 60): (0.970, 0.002, 1088),
    ("mated females", 10, 75): (0.970, 0.002, 1101),
    (BOTH, 3, 71): (0.990, 0.425, 1368),
    (BOTH, 3, 86): (0.990, 0.442, 1373),
    (BOTH, 5, 78): (0.984, 0.059, 1360),
    (BOTH, 5, 93): (0.984, 0.070, 1363),
    (BOTH, 10, 71): (0.968, 0.002, 1332),
    (BOTH, 10, 86): (0.968, 0.002, 1336),
}
# For each strategy and immigrants of each sex: the day on which TRT reaches equilibrium.
TABLE_4_EQUILIBRIUM_DAYS = {
    ("mated females", 3): 76,
    ("mated females", 5): 75,
    ("mated females", 10): 68,
    (BOTH, 3): 80,
    (BOTH, 5): 87,
    (BOTH, 10): 79,
}
