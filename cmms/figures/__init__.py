"""Stored figures per machine and period: a cache that can be dropped and rebuilt."""
