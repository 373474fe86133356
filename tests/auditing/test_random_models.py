"""The first cases of the audit that tools/deep-check runs in full."""

from audit.models.__main__ import audit


def test_unflagged_numbers_of_random_models_are_right():
    assert audit(range(30)) == []
