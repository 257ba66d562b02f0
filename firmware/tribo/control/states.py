"""Where the test sequence and the crank stand. The names go out on the link as they are."""

IDLE = "idle"
ZEROING = "zeroing"  # waits for a slack, steady spring
LOADING = "loading"  # waits for the load and for START
STARTING = "starting"  # warns, and checks the drive; run-enable is still low
HOMING = "homing"  # turning, before the first whole cycle
RUNNING = "running"
STOPPING = "stopping"  # run-enable is low and the crank coasts
PAUSED = "paused"
WEIGHING = "weighing"
DONE = "done"
FAULT = "fault"
RESUMABLE = "resumable"  # a power cut left a run unfinished

# The crank's condition, which only the supervisor changes.
STANDING = "standing"  # or turned by hand
DRIVEN = "driven"
COASTING = "coasting"  # or not yet known to stand
RUNAWAY = "runaway"  # under power, with run-enable low

# Other stop reasons are faults.
ORDERLY_ENDS = ("completed", "operator", "wear-limit", "load-band", "too-hot")
