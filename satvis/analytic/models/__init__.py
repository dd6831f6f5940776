"""The models of a single pass."""
