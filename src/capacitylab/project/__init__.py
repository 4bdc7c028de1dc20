"""Changing a workspace: creating it, adding data, and running DVC in it."""
