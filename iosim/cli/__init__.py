"""The grammar engine, modes, sessions and pipes: no feature knowledge, no terminal."""
