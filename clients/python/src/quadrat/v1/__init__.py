"""The messages of the API. clients/python/generate writes this folder."""
