"""A trade of 100 designs, beside the searches for their passes alone."""

import os

# Before numpy loads.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import warnings

import numpy as np
from common import finish, parser, print_table, simulate
from timing import Ratio, alternating

import satvis

MOST_TIMES = 1.5
ALTITUDES_KM = range(500, 1000, 5)
ORBIT = {"altitude_km": 500, "inclination_deg": "sso", "min_elevation_deg": 5}
CHECKS = [{"quantity": "contact_s_per_day", "at_least": 3000}]
THREE_STATIONS = [(48, 11), (78, 15), (-53, -71)]
WORK = {
    "one satellite, one station, 7 days": {"stations": THREE_STATIONS[:1], "days": 7},
    "one satellite, 3 stations, 30 days": {"stations": THREE_STATIONS, "days": 30},
    "12 satellites, 3 stations, 7 days": {"stations": THREE_STATIONS, "walker": "12/3/1"},
}


def measured(keys: dict[str, object]) -> tuple[float, Ratio]:
    """The trade's seconds, and their ratio to those of the searches."""
    base = satvis.load_scenario(**ORBIT | keys, checks=CHECKS)
    # Made beforehand, so that the yardstick is the search and nothing else.
    designs = [satvis.load_scenario(**ORBIT | keys | {"altitude_km": h}) for h in ALTITUDES_KM]
    trade_s, search_s = alternating(
        5,
        lambda: satvis.trade(base, {"altitude_km": ALTITUDES_KM}),
        lambda: [simulate(design) for design in designs],
    )
    return float(np.median(trade_s)), Ratio.of(trade_s, search_s)


def main() -> None:
    parser(__doc__).parse_args()
    warnings.simplefilter("ignore")
    rows = [(name, *measured(keys)) for name, keys in WORK.items()]
    print_table(("each design", "seconds", "times the searches"), rows)
    finish([name for name, _, ratio in rows if ratio.median > MOST_TIMES], len(rows))


if __name__ == "__main__":
    main()
