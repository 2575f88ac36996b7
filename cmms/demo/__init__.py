"""A simulated machine shop to try the product on."""
