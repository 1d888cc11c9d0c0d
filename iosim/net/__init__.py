"""Addresses, packets, links, interfaces, ARP and ND, forwarding, ICMP and TCP."""
