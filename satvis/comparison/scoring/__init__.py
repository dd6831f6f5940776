"""The errors of the paper's figure, the models and the formulas against simulated passes."""
