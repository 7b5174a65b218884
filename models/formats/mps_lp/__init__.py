"""MPS and LP, the files that solvers exchange.

They are read here and not by HiGHS, whose readers drop directions, objectives and constants
without a word, refuse names that other writers use, and cannot name the line of a mistake.
"""
