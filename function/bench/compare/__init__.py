"""Other tools' results beside ours: read, matched task by task, tabulated and plotted."""
