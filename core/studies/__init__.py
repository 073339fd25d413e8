"""Studies: problems × rankings × solvers × seeds, from the document to the summary and its exports."""
