"""Which pixels of a texture predict which, after Rother and Sapiro."""
