"""From an engine's samples to the edges of passes."""
