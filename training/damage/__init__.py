"""Training the network that finds damage. See docs/methods/damage-model.md."""
