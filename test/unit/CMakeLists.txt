rgadi_add_suites(NAMES parameters RANKS 1)
