"""What the Blend workspace edits: sources in ratios, and the picture simulated from them."""
