"""Ways of proving how good a plan can be, and what they have in common."""
