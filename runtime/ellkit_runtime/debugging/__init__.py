"""Pausing, inspecting and rewinding a run. It knows neither a language nor a protocol."""
