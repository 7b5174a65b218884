"""The forms that a TOML file can take: any linear model, and the papers' models at any size."""
