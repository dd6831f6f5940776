"""The formulas. numpy only: never imports the simulation, Skyfield or sgp4."""
