"""Seeded chance without state: a draw depends on what it is for, not on how many came before it."""

from hashlib import blake2b


def draw(seed: int, *purpose: str | int) -> float:
    """A number from 0 up to but not including 1."""
    digest = blake2b(repr((seed, *purpose)).encode(), digest_size=6).digest()
    return int.from_bytes(digest) / 2**48
