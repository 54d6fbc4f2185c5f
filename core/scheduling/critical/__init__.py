"""Float and the critical path of a schedule, through crews as well as links."""
