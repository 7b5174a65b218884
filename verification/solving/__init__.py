"""Asking a solver one question at a time, and checking each answer."""
