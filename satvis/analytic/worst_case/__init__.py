"""The worst case over every node and phase, with no propagation."""
