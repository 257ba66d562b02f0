"""What the slow inputs bar or stop."""

WORDS = """
sensor.not-fitted|this rig has no specimen temperature to stop on
sensor.no-temperature|No specimen temperature
sensor.no-probe|No signal from the probe
sensor.must-cool|The specimen must cool
sensor.too-hot|Specimen at {3.1} °C.
"""
