"""Extra tables and figures of the bundled studies, one module a paper."""
