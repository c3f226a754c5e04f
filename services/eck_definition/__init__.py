"""The Definition service: what the fields of each format and the finding codes mean."""
