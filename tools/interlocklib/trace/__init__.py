"""The record of a run: events.py reads it, history.py interprets it, and the rest show it."""
