"""A whole scenario: cut into batches, run, and streamed in time order."""
