"""From a submitted entity to a stored version, and on to its set."""
