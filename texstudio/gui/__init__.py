"""The window: the only package that imports Qt. Widgets here observe what `document` holds."""
