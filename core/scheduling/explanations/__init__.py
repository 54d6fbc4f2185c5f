"""Why a schedule is as it is: its reasons, its measures and who bears its cost."""
