"""What all formats share: the EDM record, its builder, findings and options."""
