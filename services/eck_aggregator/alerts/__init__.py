"""Alerts by mail and by signed webhook."""
