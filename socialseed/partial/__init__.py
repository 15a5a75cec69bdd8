"""Networks seen in part: what was seen, a stand-in for the whole, and whom to ask next."""
