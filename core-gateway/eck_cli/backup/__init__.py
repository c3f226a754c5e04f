"""A whole installation as one zip, and back."""
