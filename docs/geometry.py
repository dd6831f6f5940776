"""Draw docs/geometry.png, the geometry of the paper's model. Run it with `make reports`."""

from pathlib import Path

from satvis.reporting.pictures.canvas import render
from satvis.reporting.pictures.geometry import geometry

if __name__ == "__main__":
    Path(__file__).with_suffix(".png").write_bytes(render(geometry, (9, 3.1), ("png",))["png"])
