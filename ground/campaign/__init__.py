"""Monte Carlo campaigns and sweeps."""
