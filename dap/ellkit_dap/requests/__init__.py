"""The handlers, a file for each family of requests."""
