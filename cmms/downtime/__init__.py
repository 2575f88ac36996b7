"""Stops and their reasons: what operators write."""
