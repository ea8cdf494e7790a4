"""What the OpenAPI schema says of every route, so that no view repeats it."""

from typing import Any

_DETAIL = {"detail": {"type": "string", "description": "What went wrong, in words."}}
_SHAPES = {
    "Error": {"type": "object", "properties": _DETAIL, "required": ["detail"]},
    "Faults": {
        "type": "object",
        "description": "The faults under the name of each field at fault, or else a `detail`.",
        "additionalProperties": {},
    },
}
_WITH_BODY = {"post", "put", "patch"}
_WRITING = _WITH_BODY | {"delete"}
_ANY = _WRITING | {"get"}
# By status: a name, the methods that can meet it, and what it means.
_ERRORS = {
    "400": ("BadRequest", _ANY, "The request is at fault. Nothing was changed."),
    "401": ("Unauthenticated", _ANY, "The token is missing, unknown, revoked or expired."),
    "403": ("Forbidden", _ANY, "The role may not do this."),
    "404": ("NotFound", _ANY, "There is no such row, route or cursor."),
    "406": ("NotAcceptable", _ANY, "`Accept` allows no type that this route gives."),
    "408": ("Timeout", _WITH_BODY, "The body paused for too long."),
    "409": ("Conflict", _WRITING, "The present state does not allow it. Nothing was changed."),
    "413": ("TooLarge", _WITH_BODY, "The body is too large."),
    "415": ("UnsupportedType", _WITH_BODY, "The route does not read this `Content-Type`."),
    "503": ("Unavailable", _ANY, "The database is away. Try again after `Retry-After`."),
}
_RETRY_AFTER = {"Retry-After": {"description": "Seconds.", "schema": {"type": "integer"}}}


def add_error_answers(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """A postprocessing hook. What a view states for such a status is a further shape of it."""
    components = result.setdefault("components", {})
    components.setdefault("schemas", {}).update(_SHAPES)
    components["responses"] = {
        name: _answer(status, _shape(status)) for status, (name, _, _) in _ERRORS.items()
    }
    for operations in result["paths"].values():
        for method, operation in operations.items():
            answers = operation["responses"]
            for status, (name, methods, _meaning) in _ERRORS.items():
                if own := answers.get(status, {}).get("content", {}).get("application/json"):
                    answers[status] = _answer(status, {"anyOf": [own["schema"], _shape(status)]})
                elif method in methods or status in answers:
                    answers[status] = {"$ref": f"#/components/responses/{name}"}
            operation["responses"] = dict(sorted(answers.items()))
    return result


def _shape(status: str) -> dict[str, str]:
    return {"$ref": f"#/components/schemas/{'Faults' if status == '400' else 'Error'}"}


def _answer(status: str, shape: dict[str, Any]) -> dict[str, Any]:
    answer = {"description": _ERRORS[status][2], "content": {"application/json": {"schema": shape}}}
    return answer | {"headers": _RETRY_AFTER} if status == "503" else answer
