"""RIP, versions 1 and 2 (RFC 2453)."""
