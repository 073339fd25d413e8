"""The search for good tours. It works on nodes with symmetric whole-number costs; `encoding` says how."""
