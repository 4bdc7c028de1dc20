"""Problem files, and the datasets that they define."""
