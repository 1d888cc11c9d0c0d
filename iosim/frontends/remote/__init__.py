"""Consoles over telnet and SSH."""
