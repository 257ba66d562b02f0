"""The slow inputs: temperatures, displacement and contact. Only a rig that has one loads this."""
