"""Tables of models and of plans, as people save and type them."""
