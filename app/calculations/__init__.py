"""A package per topic: request, response, and the function between them."""
