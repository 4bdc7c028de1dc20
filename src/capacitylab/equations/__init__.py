"""Explicit equations: build and evaluate them, store them, and write them out for people."""
