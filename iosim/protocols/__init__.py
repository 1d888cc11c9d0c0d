"""One folder for each protocol. None imports another; they meet in the routing table."""
