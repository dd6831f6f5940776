"""Designed orbits and element sets."""
