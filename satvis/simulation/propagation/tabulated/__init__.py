"""Flying an ephemeris: its arcs, their seams, and the mean elements fitted to them."""
