"""What a real spacecraft cannot do, applied to whatever a law or the endgame asks for."""
