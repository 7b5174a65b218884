"""The template `recycling`: production, recycling and disposal over a finite horizon."""
