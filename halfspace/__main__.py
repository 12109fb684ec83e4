"""``python -m halfspace`` is the ``halfspace`` command."""

from halfspace.cli import main

if __name__ == "__main__":
    main()
