"""Failure modes and their analysis."""
