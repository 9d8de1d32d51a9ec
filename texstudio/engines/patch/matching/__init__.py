"""What growing and filling share: a proxy of the pixels, and finding like patches in it."""
