"""Random streams named by what they are for, so that order and chunking cannot change them."""

import hashlib
from collections.abc import Iterable

import numpy as np

from qsosift.arrays import Ints


def derive_seed(seed: int, *names: object) -> int:
    """A 64-bit seed from the run's seed and names such as a purpose and an object's id."""
    key = "\0".join(map(str, (seed, *names))).encode()
    return int.from_bytes(hashlib.blake2b(key, digest_size=8).digest(), "little")


def generator(seed: int, *names: object) -> np.random.Generator:
    """The random stream that belongs to these names."""
    return np.random.default_rng(derive_seed(seed, *names))


def shuffled_rank(ids: Iterable[str], seed: int, purpose: str) -> Ints:
    """Each id's place, from 0, in a random order that does not depend on the order given."""
    keys = np.array([derive_seed(seed, purpose, name) for name in ids], dtype=np.uint64)
    return np.argsort(np.argsort(keys))
