"""The schedule as MS Project XML (MSPDI), which P6 reads too."""
