"""Design formulas and column solvers, in N, mm and MPa. Start from `catalogue.METHODS`."""
