"""The physical constants of the truth model."""

MU_KM3_S2 = 398600.4415  # EGM96
GRAVITY_RADIUS_KM = 6378.1363  # EGM96
EARTH_RADIUS_KM = 6378.137  # WGS 84, equatorial
FLATTENING = 1.0 / 298.257223563  # WGS 84
EARTH_RATE_RAD_S = 7.292115146706979e-5  # IERS Conventions 2010, the rate of the Earth rotation angle
SYNCHRONOUS_KM: float = (MU_KM3_S2 / EARTH_RATE_RAD_S**2) ** (1.0 / 3.0)
SPHERE_OF_INFLUENCE_KM = 925000.0  # Laplace's radius for the Earth

MU_SUN_KM3_S2 = 1.3271244004127946e11  # DE440
MU_MOON_KM3_S2 = 4902.800118457551  # DE440
SUN_RADIUS_KM = 695700.0  # IAU 2015 Resolution B3
AU_KM = 149597870.7  # IAU 2012 Resolution B2
SOLAR_PRESSURE_N_M2 = 4.56e-6  # At 1 AU: 1367 W/m^2 over the speed of light

G0_M_S2 = 9.80665  # Standard gravity
DAY_S = 86400.0
YEAR_DAYS = 365.25  # Julian
YEAR_S = YEAR_DAYS * DAY_S
