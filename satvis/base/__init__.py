"""What every room needs: constants, limits, errors, array types, wording and time scales."""
