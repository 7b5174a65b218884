"""Each paper's printed figures, beside ours and the exact ones. Only the printed ones are constants."""
