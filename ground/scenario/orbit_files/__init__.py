"""`initial.file`: a CCSDS OPM, OEM or OMM, or a TLE."""
