"""The models that have a vocabulary of their own."""

from __future__ import annotations

from collections.abc import Container

from .cyclic.vocabulary import CyclicVocabulary
from .vocabulary import Vocabulary

VOCABULARIES: tuple[Vocabulary, ...] = (CyclicVocabulary(),)


def vocabulary_for(parameters: Container[str]) -> Vocabulary:
    """The first whose parameters a file has, or else the one for any model."""
    for vocabulary in VOCABULARIES:
        if all(name in parameters for name in vocabulary.parameters):
            return vocabulary
    return Vocabulary()
