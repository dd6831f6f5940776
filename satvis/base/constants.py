"""Earth constants. Both sides of the cross-check may read these; they share no formula."""

DAY_S = 86_400.0

# Udofia (2022), Eq. 3 and section 3.
PAPER_RADIUS_KM = 6378.14
PAPER_MU_KM3_S2 = 398_600.0

WGS84_RADIUS_KM = 6378.137
WGS84_INVERSE_FLATTENING = 298.257223563
WGS84_MU_KM3_S2 = 398_600.4418
WGS84_J2 = 1.08262668e-3

# Element sets are fitted with WGS72, so they must be read with it.
WGS72_RADIUS_KM = 6378.135
WGS72_MU_KM3_S2 = 398_600.8
WGS72_J2 = 1.082616e-3
WGS72_J3 = -2.53881e-6
WGS72_J4 = -1.65597e-6

# Against the mean equinox, the direction from which nodes are measured.
EARTH_RATE_RAD_S = 7.2921158553e-5
TROPICAL_YEAR_S = 365.2421897 * DAY_S
