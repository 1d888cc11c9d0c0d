"""OSPF version 2 (RFC 2328, 3101)."""
