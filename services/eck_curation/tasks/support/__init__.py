"""What the bundled tasks are built from."""
