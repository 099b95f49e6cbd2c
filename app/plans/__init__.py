"""Link plans and their evaluation."""
