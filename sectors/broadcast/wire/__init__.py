"""The codecs of CBSP and of the cell broadcast page. No Django and no I/O."""
