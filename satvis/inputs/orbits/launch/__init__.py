"""An orbit as a launch provider gives it: a state vector, an OPM or osculating elements."""
