"""`initial.file`: a CCSDS OPM, OEM or OMM, a catalogue of element sets, or a launcher's separation state."""
