"""From proofs about a model to verdicts on plans, and figures for the plans as a whole."""
