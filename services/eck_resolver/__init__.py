"""The Resolver service: from any persistent identifier to the object that it names."""
