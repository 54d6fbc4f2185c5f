"""A schedule as the board and the hand-outs cut it up: by column, filter, group, crew and day."""
