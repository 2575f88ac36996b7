"""The frozen report object and its renderers."""
