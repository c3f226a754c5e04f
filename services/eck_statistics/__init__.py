"""The Statistics service: how much work each module did, and how fast."""
