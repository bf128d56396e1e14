"""`plan revs`: one small optimisation of the steering for each revolution (Sreesawet 2014)."""
