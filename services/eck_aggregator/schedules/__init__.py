"""Supply that runs unattended."""
