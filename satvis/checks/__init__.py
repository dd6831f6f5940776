"""The quantities that a scenario can check, and the one evaluation of its checks."""
