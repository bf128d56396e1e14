"""The last revolution or two, shared by all laws."""
