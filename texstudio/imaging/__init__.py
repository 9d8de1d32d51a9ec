"""Plain algorithms on pixels, which know no engine and no material."""
