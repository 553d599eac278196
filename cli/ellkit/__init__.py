"""The `ellkit` command."""
