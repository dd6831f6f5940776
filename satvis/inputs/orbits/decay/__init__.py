"""From one orbit and its drag to a history of element sets."""
