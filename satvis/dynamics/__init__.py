"""The physics of orbits: designs, frames, states, drag and decay. Nothing here reads a file."""
