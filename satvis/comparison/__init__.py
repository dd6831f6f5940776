"""The harness: it sets the formulas beside the simulation and judges them."""
