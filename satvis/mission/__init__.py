"""The worst of each contact figure over a whole mission, and the case that shows it."""
