"""Measure a workbook before it is opened, and refuse one that would not fit in memory.

python-calamine holds a sheet as a full rectangle, with a copy of the text in every cell, and aborts the
process when memory runs out. So a file of 2 KB can ask for gigabytes. XML is first measured by a quick
pattern search. A parser takes over where the XML is unusual, or where the search cannot show that it fits.
"""
