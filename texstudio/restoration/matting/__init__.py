"""Telling a subject from its background where the two mix, as they do in hair and fur."""
