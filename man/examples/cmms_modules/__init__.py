"""The parts of cmms.py, in the order in which the records pass through them.

database   the tables, reading them, and writing due dates
dates      dates as people type them
records    from untidy rows to each class's lives, and a list of what is left out
planning   from lives to a plan, a budget, spares and a backlog
report     the page, which is drawn with chart
synthetic  a made-up plant to try
"""
