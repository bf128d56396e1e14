"""`plan burns`: finite burns at the apsides (Tan et al. 2009)."""
