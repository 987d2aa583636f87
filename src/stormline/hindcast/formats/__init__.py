"""One module for each format of sea-state file."""
