"""Proofs about a function model, from its traced formulas, through SCIP."""
