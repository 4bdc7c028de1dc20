"""The sections of a page. Each function yields its blocks."""
