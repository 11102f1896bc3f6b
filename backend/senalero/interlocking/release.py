"""Sectional release: follows a train through a route from detection alone."""

from senalero.interlocking.memory import RouteLock


def follow_train(lock: RouteLock, berth_occupied: bool, occupied: list[bool], *, on_sight: bool) -> None:
    """A section counts as entered only from the one before it, and as left only after all those before it.

    So an occupation out of sequence releases nothing.
    """
    if lock.blind_entry and not lock.entered:
        if not occupied[0]:
            lock.blind_entry = False
        elif berth_occupied or not lock.has_cleared:
            return
    behind = [berth_occupied or lock.blind_entry, *occupied]
    while lock.entered < len(occupied) and occupied[lock.entered] and behind[lock.entered]:
        lock.entered += 1
    # A move on sight may leave vehicles behind in the berth.
    if lock.entered and (not berth_occupied or (on_sight and len(occupied) > 1)):
        lock.berth_left = True
    while lock.berth_left and lock.left + 1 < lock.entered and not occupied[lock.left]:
        lock.left += 1


def has_arrived(lock: RouteLock, occupied: list[bool]) -> bool:
    """The whole train has reached the last section."""
    return lock.berth_left and lock.left + 1 == lock.entered == len(occupied)


def skip_to_first_occupied(lock: RouteLock, occupied: list[bool]) -> None:
    """What cancelling frees in a route that a train has entered: the sections behind it."""
    lock.left = occupied.index(True, lock.left)
    lock.entered = max(lock.entered, lock.left + 1)
    lock.berth_left = True
