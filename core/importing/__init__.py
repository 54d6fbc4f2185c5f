"""Importing the lists that other systems export."""
