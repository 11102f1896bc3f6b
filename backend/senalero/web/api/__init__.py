"""The routers under /api/v1, one for each kind of user need."""
