rgadi_add_suites(NAMES parameters RANKS 1)
rgadi_add_suites(NAMES multifrontal RANKS 1 2 3)
