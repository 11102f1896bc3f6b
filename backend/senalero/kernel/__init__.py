"""What every part of the railway shares: time, events, reasons and units."""
