"""Every figure printed in Udofia (2022), against satvis, to its last digit."""

from common import finish, parser, print_table

from satvis.planning.formula_tables import fit_rows, formula_rows

KEYS = "period_s", "beta_rad", "beta_deg", "duration_s", "duration_min", "duration_h"
# Tables 1, 2, 4 and 5. For θ = 15° (Tables 3 and 6), the figures that the prose repeats.
TABLES = {
    (780, 0): ("6027.1", "0.47118", "27.00", "903.96", "15.07", "0.25"),
    (780, 5): ("6027.1", "0.391329", "22.42", "750.76", "12.51", "0.21"),
    (780, 15): (None, None, None, "522.62", "8.71", "0.15"),
    (20000, 0): ("42636.1", "1.32658", "76.01", "18003.66", "300.06", "5.00"),
    (20000, 5): ("42636.1", "1.240261", "71.06", "16832.20", "280.54", "4.68"),
    (20000, 15): (None, None, None, "14565.77", "242.76", "4.05"),
}
# Eqs. 13 and 14.
FITS = {780: ("902.78", "0.036"), 20000: ("18030", "0.014")}


def main() -> None:
    parser(__doc__).parse_args()
    figures = []
    for (altitude_km, theta_deg), printed in TABLES.items():
        (row,) = formula_rows([altitude_km], [theta_deg])
        where = f"{altitude_km} km, {theta_deg} deg"
        figures += [(where, k, text, row[k]) for k, text in zip(KEYS, printed, strict=True) if text]
    for altitude_km, printed in FITS.items():
        (row,) = fit_rows([altitude_km], [0, 5, 15])
        for key, text in zip(("amplitude_s", "decay_per_deg"), printed, strict=True):
            figures.append((f"{altitude_km} km, fit", key, text, row[key]))
    rows = [
        (where, key, text, f"{value:.{len(text.partition('.')[2])}f}")
        for where, key, text, value in figures
    ]
    print_table(("case", "figure", "paper", "satvis"), rows)
    finish([" ".join(row) for row in rows if row[2] != row[3]], len(rows))


if __name__ == "__main__":
    main()
