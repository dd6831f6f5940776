"""The geometry of the paper's model."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from satvis.base.arrays import Floats
from satvis.reporting.pictures.canvas import BLUE, GREY, INK, RED

# In Earth radii; high, so that the angles can be seen.
_ORBIT = 1.7


def _arc(radius: float, start: float, stop: float, centre_y: float = 0) -> Floats:
    """Angles run clockwise from the zenith."""
    angle = np.linspace(start, stop, 100)
    return np.array([radius * np.sin(angle), centre_y + radius * np.cos(angle)])


def _panel(axes: Axes, theta_deg: float) -> None:
    phi = np.radians(90 - theta_deg)
    # The triangle OPX closes where the line of sight meets the orbit.
    beta = float(phi - np.arcsin(np.sin(phi) / _ORBIT))
    x, y = _ORBIT * np.sin(beta), _ORBIT * np.cos(beta)
    axes.fill(*_arc(1, -np.pi, np.pi), color="#e3edf4")
    axes.plot(*_arc(_ORBIT, -np.pi, np.pi), color=GREY, linewidth=1)
    axes.plot(*_arc(_ORBIT, -beta, beta), color=BLUE, linewidth=4)
    axes.plot([-1.8, 1.8], [1, 1], "--", [0, 0], [0, _ORBIT], ":", color=GREY)
    axes.plot([0, -x, 0, x, 0], [0, y, 1, y, 0], "o-", color=INK, linewidth=1, markersize=4)
    axes.plot(*_arc(0.3, 0, beta), *_arc(0.2, 0, phi, 1), color=RED)
    labels = {
        "O": (0, -0.12),
        "P": (-0.1, 0.88),
        "Q": (0, _ORBIT + 0.12),
        "X": (x + 0.13, y + 0.1),
        "W": (-x - 0.13, y + 0.1),
        "β": (0.42 * np.sin(beta / 2), 0.42 * np.cos(beta / 2)),
        "φ": (0.31 * np.sin(phi / 2), 1 + 0.31 * np.cos(phi / 2)),
        "Re": (-0.13, 0.55),
        "h": (-0.1, 1.4),
        "Rs": (0.45 * x + 0.14, 0.45 * y - 0.08),
        "horizon": (-1.1, 0.9),
    }
    if theta_deg:
        axes.plot(*_arc(0.45, phi, np.pi / 2, 1), color=RED)
        labels["θ"] = 0.55, 1.11
    else:
        del labels["horizon"]
    for text, place in labels.items():
        axes.text(
            place[0], place[1], text, ha="center", va="center", color=RED if text in "βφθ" else INK
        )
    title = "Above a minimum elevation θ" if theta_deg else "Down to the horizon (θ = 0)"
    axes.set(title=title, aspect="equal", xlim=(-1.85, 1.85), ylim=(-0.3, 1.95))
    axes.axis("off")


def geometry(figure: Figure) -> None:
    for axes, theta_deg in zip(figure.subplots(1, 2), (0, 25), strict=True):
        _panel(axes, theta_deg)
