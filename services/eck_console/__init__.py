"""The console: ECK in a browser. It knows the other services only through the gateway."""
