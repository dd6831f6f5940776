"""What runs many scenarios: a sweep, a trade, and a folder of checks."""
