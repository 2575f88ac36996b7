"""The parts of the Excel workbook that `as_xlsx` puts together."""
