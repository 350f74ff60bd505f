"""Drawings of vertices, and plots."""
