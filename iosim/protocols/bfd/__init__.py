"""Bidirectional Forwarding Detection (RFC 5880 to 5882)."""
