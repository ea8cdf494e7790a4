"""What is assumed of trains and of their reports, in metres and seconds."""

TOP_SPEED = 100.0  # 360 km/h, where no line speed is known
SPEED_MARGIN = 1.25  # over the line speed
CLOCK_ERROR = 2.0  # between the time on a report and the moment of its place

DEFAULT_ACCURACY = 50.0
ACCURACY_MARGIN = 2.0  # a stated accuracy is a typical error, not the worst
OFF_TRACK = 500.0  # further than this from every track, a train is on one that the plan lacks
BEYOND_CELL = 2000.0  # coordinates further than this from their cell's coverage contradict it

NO_REVERSAL = 150.0  # the least that it takes a train to stop and start back
DIRECT = 10 * 60.0  # in a longer silence it may also have taken a roundabout route
LONGEST_LAG = 60.0  # by which a feed that repeats old places may date a new one late
DETOUR = 1.5  # with no track, its way between those is at most so many times the straight line
STAND = 15 * 60.0  # two reports of one place, at most so far apart, are a stand

# A train that is not reported any more ages out.
FOLLOWED = 15 * 60.0  # so long it may be wherever it could have run
LINGERS = 30 * 60.0  # so long it may still be where it was last seen
LONGEST_STAND = 3 * 3600.0  # or so long, if it is reported again
# Before its first report a train has no number, so it is followed back only a little.
FOLLOWED_BACK = 2 * 60.0
LINGERS_BACK = 5 * 60.0
UNDER_WAY = 40  # km/h; first reported at such a speed, it has come from somewhere
