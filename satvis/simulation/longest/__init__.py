"""The longest pass that an orbit can give a station, wherever its node is."""
