"""Checks on the railway that share no logic with it."""
