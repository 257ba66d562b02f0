"""`tribo watch`: follows and collects rigs, shows them on a page, and raises alerts."""
