"""Finding scratches, creases and dust: with a trained network, or from a scanner's infrared plane."""
