"""How much better a plan could have been, had the uncertain numbers been known."""
