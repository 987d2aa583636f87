"""Tables, one module a subject. Each function takes a task and returns a data frame."""
