"""The EDM record as EDM, LIDO and simple Dublin Core."""
