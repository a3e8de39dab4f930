/* The objectives that `plan` can be given, each in a file of its name. The first is the default. */
OBJECTIVE(trip_time)
