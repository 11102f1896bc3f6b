"""Runs railways against the wall clock, stores what they do, and only then shows it."""
