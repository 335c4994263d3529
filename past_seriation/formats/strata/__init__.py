"""The files of stratigraphy: measured sections and Harris matrices."""
