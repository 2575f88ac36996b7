"""Wrenchbook: the Django project."""
