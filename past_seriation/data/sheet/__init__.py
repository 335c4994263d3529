"""The spreadsheet: its cells and codes, and the edits that make a new one."""
