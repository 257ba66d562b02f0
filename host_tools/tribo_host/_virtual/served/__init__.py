"""`tribo sim serve`: the simulated rig in real time, with a page to work it and a serial port."""
