"""What each figure shows. Nothing here knows of Qt, sizes or themes."""
