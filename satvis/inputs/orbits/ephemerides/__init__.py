"""Tables of states: CCSDS OEM, SP3 and STK."""
