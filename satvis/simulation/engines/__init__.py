"""What a station sees: the engine interface and its two implementations."""
