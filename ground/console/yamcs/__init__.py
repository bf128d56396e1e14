"""What Yamcs needs: the dictionary as XTCE, a configuration, and a bridge to the console."""
