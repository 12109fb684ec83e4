"""Case files, tables and stores."""
