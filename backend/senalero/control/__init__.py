"""The control centre: commands, train numbers, automatic routing and speed restrictions. It sees indications."""
