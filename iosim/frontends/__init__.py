"""The command line, the script runner and the interactive shell."""
