from acknowledgement_centre.analysis.models.incidents import Incident, IncidentEntry

__all__ = ["Incident", "IncidentEntry"]
