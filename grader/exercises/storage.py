"""Instances as JSON. What any release has stored, every later one must load."""

import json
from dataclasses import asdict, fields
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly
from pydantic_core import from_json

from grader.exercises import kinds
from grader.exercises.exercise import Exercise
from grader.exercises.model import Instance, Json, Part, Policy
from grader.exercises.poles import Poles
from grader.exercises.scalars import coefficients_of, polynomial_of, rows_of, symbolic_matrix
from grader.exercises.setting import Picture, Setting
from grader.marking.regions import Region
from grader.notation import Symbolic, compile_expression, scalar_text

FORMAT = 1
RECORDS: dict[str, Any] = {"poles": Poles, "region": Region, "setting": Setting, "picture": Picture}
RECORD_TAGS = {record: tag for tag, record in RECORDS.items()}


def dump_instance(instance: Instance) -> str:
    stored = {f.name: getattr(instance, f.name) for f in fields(instance) if f.init}
    stored["parts"] = [asdict(part) for part in instance.parts]
    return json.dumps({"format": FORMAT, **stored}, separators=(",", ":"))


def load_instance(text: str) -> Instance:
    # Unlike `json`, it shares short strings between the instances that a server keeps.
    stored = from_json(text, cache_strings=True)
    if stored.pop("format") > FORMAT:
        raise ValueError("This instance was stored by a newer release of grader.")
    parts: list[Json] = [
        {k: tuple(v) if type(v) is list else v for k, v in p.items()} for p in stored["parts"]
    ]
    return Instance(**stored | {"parts": tuple(Part(**part) for part in parts)})


def exercise_of(instance: Instance, policy: Policy | None = None) -> Exercise:
    """Return the instance's exercise at the digits in force. It is rebuilt once and kept."""
    digits = policy.digits if policy else None
    if digits not in instance.cache:
        if digits is None:
            exercise = kinds.exercise_type(instance.kind)(**_decoded_all(instance.data["givens"]))
        else:
            exercise = exercise_of(instance)
            if digits != "exact" or not exercise.setting.irrational:
                exercise = exercise.at_digits(digits).with_enough_digits()
        instance.cache[digits] = exercise
    kept: Exercise = instance.cache[digits]
    return kept


def encoded_fields(record: Any) -> Json:
    return {f.name: _encoded(getattr(record, f.name)) for f in fields(record) if f.init}


def _encoded(value: Any) -> Any:
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, tuple | list):
        return [_encoded(item) for item in value]
    if isinstance(value, fmpq):
        return {"number": str(value)}
    if isinstance(value, fmpq_mat):
        return {"matrix": [value.nrows(), value.ncols(), [str(x) for x in value.entries()]]}
    if isinstance(value, fmpq_poly):
        return {"polynomial": [str(coefficient) for coefficient in value.coeffs()]}
    if type(value) in RECORD_TAGS:
        return {RECORD_TAGS[type(value)]: encoded_fields(value)}
    if hasattr(value, "nrows"):
        return {"symbolic_matrix": [list(map(scalar_text, row)) for row in rows_of(value)]}
    return {"symbolic_polynomial": list(map(scalar_text, coefficients_of(value)))}


def _decoded_all(stored: Json) -> Json:
    return {name: _decoded(value) for name, value in stored.items()}


def _decoded(stored: Any) -> Any:
    if isinstance(stored, list):
        return tuple(map(_decoded, stored))
    if not isinstance(stored, dict):
        return stored
    ((tag, content),) = stored.items()
    match tag:
        case "number":
            return fmpq(content)
        case "matrix":
            return fmpq_mat(content[0], content[1], [fmpq(entry) for entry in content[2]])
        case "polynomial":
            return fmpq_poly([fmpq(coefficient) for coefficient in content])
        case "symbolic_matrix":
            return symbolic_matrix([list(map(_symbolic, row)) for row in content])
        case "symbolic_polynomial":
            return polynomial_of(list(map(_symbolic, content)))
    return RECORDS[tag](**_decoded_all(content))


def _symbolic(text: str) -> Any:
    expression = compile_expression(text)
    return expression.evaluate({name: Symbolic.symbol(name) for name in expression.names}).value
