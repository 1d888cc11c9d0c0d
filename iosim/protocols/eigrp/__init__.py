"""EIGRP (RFC 7868)."""
