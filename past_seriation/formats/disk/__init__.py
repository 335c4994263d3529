"""Reading archives and replacing files safely, whatever they hold."""
