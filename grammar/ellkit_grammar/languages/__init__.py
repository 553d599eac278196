"""A folder for each language. The same job has the same name in all of them."""
