"""Statistics of passes with no propagation: `node_samples` has the method, and the rest use it."""
