"""What the API returns. Most types are read straight off the structs that they are declared to represent."""
