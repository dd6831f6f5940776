"""Sharing the stations' antennas among the satellites."""
