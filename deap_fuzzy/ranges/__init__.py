"""The range of any function of plain floats over its uncertain parameters."""
