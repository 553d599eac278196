"""Questions about a whole run, each answered by replaying it with code that observes."""
