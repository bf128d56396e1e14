"""A steering law from a user's file: read, held to the flight-code rules, compiled and put in its place."""
