"""Proofs about linear models, through PuLP."""
