"""The compiled half of the search: free functions over arrays, each of which does a bounded amount of work."""
