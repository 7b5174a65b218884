"""Model types. The search and the exact solver read the same model."""
