"""A network of routers: loading, wiring, time control and the lab commands."""
