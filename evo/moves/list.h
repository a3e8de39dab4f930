/* The annealer's moves, each in a file of its name. The first one sets the scale of temperature. */
MOVE(ends)
MOVE(detour)
MOVE(reverse)
MOVE(redirect)
MOVE(cross)
MOVE(imitate)

/* For routes with headways. */
MOVE(headway)
MOVE(shift_buses)
MOVE(open_line)
MOVE(close_line)
MOVE(restore)
MOVE(absorb)
MOVE(join)
MOVE(split)
