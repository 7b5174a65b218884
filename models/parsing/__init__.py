"""What every reader needs: decoded text, accepted words, and limits on size."""
