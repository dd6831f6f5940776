"""Statistics of passes, with no propagation. `family` has the idea that the rest builds on."""
