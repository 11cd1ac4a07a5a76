"""Pin-level models of the chips. They come from the datasheets and use nothing of the driver's."""
