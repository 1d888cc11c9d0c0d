"""One router, assembled from the layers below."""
