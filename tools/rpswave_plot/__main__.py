"""Entry point. It is run by its path, under whichever python3 has the modules."""

import os
import sys

# `rpswave plot` tries the next interpreter on any status but 0, 1 and 2.
LACKS_MODULES = 3

if __name__ == "__main__":
    if sys.version_info < (3, 9):  # noqa: UP036
        sys.exit(LACKS_MODULES)
    sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    try:
        from rpswave_plot.command import main
    except (ImportError, SyntaxError):
        sys.exit(LACKS_MODULES)
    sys.exit(main())
