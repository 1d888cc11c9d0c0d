"""Virtual time: the clock, the calendar, timers, and the tasks that routers run in."""
