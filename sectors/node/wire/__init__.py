"""The codecs of USSD, GSUP and IPA. No Django and no I/O."""
