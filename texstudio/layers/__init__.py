"""From a stack of layers to a table, and to finished maps. `stack.Stack` is the one compositor."""
