"""The operator console: the live loop, its record, and the page, scripts and Yamcs that watch and command it."""
