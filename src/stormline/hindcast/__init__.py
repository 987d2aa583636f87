"""Records of sea states: readers, quality control and storm peaks."""
