"""Reading, checking and writing tables of laboratory tests."""
