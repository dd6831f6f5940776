"""What a run is about, and its passes: frozen, and already checked."""
