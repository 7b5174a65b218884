"""`optimize`: a whole search in one call, with runs, islands and checkpoints."""
