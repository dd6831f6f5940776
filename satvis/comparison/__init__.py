"""Sets the formulas beside the simulation, and judges them."""
