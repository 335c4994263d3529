"""A folder for each method, with its record. The rest of the program sees only the records."""
