"""The simulated truth: what really is on the track, whatever the desk shows."""
