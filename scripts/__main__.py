"""`python -m deap_fuzzy.scripts` is the `deap-fuzzy` command."""

from deap_fuzzy.scripts.main import main

if __name__ == "__main__":
    main()
