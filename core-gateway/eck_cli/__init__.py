"""The `eck` command, a module per subcommand."""
