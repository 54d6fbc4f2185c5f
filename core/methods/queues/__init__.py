"""Work that arrives at random, and how long it waits."""
