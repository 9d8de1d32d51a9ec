"""Pixel-wise resampling, after Efros and Leung, and Levina and Bickel."""
