"""From a finished search to a champion: results, the stored model, equations and promotion."""
