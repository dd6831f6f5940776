"""`python -m satvis`."""

from satvis.cli import main

if __name__ == "__main__":
    main()
