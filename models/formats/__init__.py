"""The kinds of model file, one to a module or folder."""
