"""A verification as words, files and plots."""
