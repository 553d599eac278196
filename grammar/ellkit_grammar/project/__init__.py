"""What spans files: the workspace, imports, settings, reports and renaming."""
