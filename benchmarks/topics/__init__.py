"""A module for each topic. Its name chooses it on the command line."""
