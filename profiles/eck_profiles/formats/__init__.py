"""A folder for each format that ECK reads, and the registry that lists them."""
