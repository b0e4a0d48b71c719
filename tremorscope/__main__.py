"""Lets `python -m tremorscope` run the command line."""

from tremorscope.cli import main

if __name__ == "__main__":
    main()
