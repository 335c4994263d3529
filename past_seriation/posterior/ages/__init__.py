"""Ages for sites and taxa from the dated sites, and how well they predict."""
