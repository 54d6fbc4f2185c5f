"""The mathematics behind the studies. Nothing here knows a question, a picture or a Finding."""
