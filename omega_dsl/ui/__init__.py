"""The command line and everything else that talks to a person."""
