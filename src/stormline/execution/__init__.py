"""Jobs: what the planner hands to a script, and how the script runs it."""
