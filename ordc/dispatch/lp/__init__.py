"""The dispatch as a linear program. It reads each requirement's own curve, never a stacked one."""
