from acknowledgement_centre.purpose import Purpose

__all__ = ["Purpose"]
