"""Carries messages between the editor and the features: framing, dispatch and the main loop."""
