"""Running the product: serving, jobs, backups and health."""
