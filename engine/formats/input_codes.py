"""The numbers in Linux's input events, whether live or recorded."""

EV_SYN, EV_KEY, EV_ABS = 0, 1, 3
SYN_REPORT, SYN_DROPPED = 0, 3
ABS_X, ABS_Y, ABS_PRESSURE, ABS_TILT_X, ABS_TILT_Y = 0x00, 0x01, 0x18, 0x1A, 0x1B
ABS_MT_SLOT = 0x2F
BTN_LEFT, BTN_TOUCH, BTN_STYLUS, BTN_STYLUS2 = 0x110, 0x14A, 0x14B, 0x14C
BTN_TOOL_PEN, BTN_TOOL_RUBBER, BTN_TOOL_BRUSH, BTN_TOOL_PENCIL, BTN_TOOL_AIRBRUSH, BTN_TOOL_FINGER = range(0x140, 0x146)
PEN_TOOLS = set(range(BTN_TOOL_PEN, BTN_TOOL_AIRBRUSH + 1))
TIP_KEYS = {BTN_TOUCH, BTN_LEFT}

Event = tuple[float, int, int, int]
"""Seconds, type, code and value."""
