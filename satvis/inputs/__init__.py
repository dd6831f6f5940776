"""Files and text to values, checked once at the edge."""
