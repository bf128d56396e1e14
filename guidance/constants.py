"""The physical constants that the board uses."""

MU_KM3_S2 = 398600.4415  # EGM96
EARTH_RADIUS_KM = 6378.137  # WGS 84, equatorial
EARTH_RATE_RAD_S = 7.292115146706979e-5  # IERS Conventions 2010
J2 = 1.08262668e-3  # EGM96
MU_SUN_KM3_S2 = 1.32712440041e11  # DE440
MU_MOON_KM3_S2 = 4902.8001  # DE440
SUN_RADIUS_KM = 695700.0  # IAU 2015 Resolution B3
AU_KM = 149597870.7  # IAU 2012 Resolution B2
DAY_S = 86400.0
TOP_SPEED_KM_S = 11.3  # Escape speed at the surface, and the sweep of the Earth's shadow
