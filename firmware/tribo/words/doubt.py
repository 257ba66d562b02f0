"""Why a stored calibration is void, in one line of the display; what speaks against a new one."""

WORDS = """
doubt.other-bridges|Bridges' rating changed
doubt.other-encoder|Encoder had {} lines
doubt.clips|Clips below its limit
doubt.unfit|A value is out of range
doubt.span|Signal is {1.1}% of rating.
doubt.spans|Signal is {1.1}% of rating, {1.1}% of the last one.
doubt.zero-moved|Zero has moved {3.1} N. Was the spring slack?
doubt.zero-far|Zero is off by {3.0} N. Was the spring slack?
doubt.light|Weights are too light: go up to {} kg.
doubt.swapped|Marks seem swapped. Is the slider coming BACK?
doubt.reversed|It counted the other way. Turned as the motor does?
"""
