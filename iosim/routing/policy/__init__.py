"""Access lists, prefix-lists, AS-path and community lists, and route-maps, for all protocols."""
