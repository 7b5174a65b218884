"""Each paper's printed figures, beside ours and the exact ones, which are computed."""
