"""`plan gains`: the feedback gains of a law, by particle swarm (Kitamura et al. 2017)."""
