"""The shape of a configuration, with no knowledge of any feature in it."""
