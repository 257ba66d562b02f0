"""What `tribo_host` offers to programs, and what the commands call."""
