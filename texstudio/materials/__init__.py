"""A source with its maps: adjusting it, and laying its maps out like a result."""
