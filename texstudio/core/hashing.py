"""Random numbers as a function of (seed, place), so that threads and crops cannot change them."""

from hashlib import blake2b

import numpy as np

from texstudio.compiling.kernel import inline


def subseed(seed: int, *purpose: object) -> int:
    """An independent seed for each purpose, such as `subseed(seed, "plan", source)`."""
    digest = blake2b(" ".join(map(str, (seed, *purpose))).encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little") >> 1


@inline
def hashed(seed: int, a: int, b: int) -> int:
    """63 random bits, by SplitMix64's finaliser."""
    x = np.uint64(seed) + np.uint64(a) * np.uint64(0x9E3779B97F4A7C15)
    x += np.uint64(b) * np.uint64(0xC2B2AE3D27D4EB4F)
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((x ^ (x >> np.uint64(31))) >> np.uint64(1))  # type: ignore[return-value]


@inline
def uniform(seed: int, a: int, b: int) -> float:
    """A number in [0, 1)."""
    return (hashed(seed, a, b) >> 10) * 2.0**-53
