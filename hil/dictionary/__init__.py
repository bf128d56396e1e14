"""Every command, telemetry point and event, declared once. Packing, range checks and the docs come from here."""
