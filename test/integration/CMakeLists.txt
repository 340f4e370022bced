rgadi_add_suites(NAMES matrix_files RANKS 1 2 4)
rgadi_add_suites(NAMES driver RANKS 1 2)
