"""Each engine turns a Problem into a Result. None imports another."""
