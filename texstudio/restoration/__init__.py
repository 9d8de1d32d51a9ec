"""Mending photos, apart from filling holes, which the engines do."""
