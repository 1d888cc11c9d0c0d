"""Point-to-point GRE tunnels over IPv4 (RFC 2784, 2890)."""
