"""The multiscale MRF of Qin and Yang, which makes one pixel at a time."""
