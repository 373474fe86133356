"""Compares the numbers that rpswave reports for random models with their master equations."""

import os

# Each core has a process of its own. This must come before NumPy is first imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
