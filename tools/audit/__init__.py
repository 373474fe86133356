"""Compares each μ* that rpswave calls found with an independent answer."""
