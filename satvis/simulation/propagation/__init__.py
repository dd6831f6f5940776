"""Where a satellite is: the clock, the worlds and the propagators."""
