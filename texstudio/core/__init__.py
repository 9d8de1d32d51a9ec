"""What everything speaks: images, boxes, placements, settings, errors, limits and runs."""
