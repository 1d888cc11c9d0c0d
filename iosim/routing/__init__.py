"""Routing tables, connected and static routes, and what a router offers its protocols."""
