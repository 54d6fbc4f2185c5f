"""The Week view: crews down, days across, and a card for each job."""
