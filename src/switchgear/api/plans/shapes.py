"""What a document selects: a shape for each place in its result, and a step for each field of an object."""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from operator import attrgetter
from types import NoneType, SimpleNamespace
from typing import Any, NamedTuple

import graphql
import msgspec
from graphql import GraphQLField, GraphQLObjectType, GraphQLSchema
from graphql.execution.collect_fields import FieldDetails, FragmentDetails, collect_fields, collect_subfields
from graphql.execution.values import VariableValues, get_argument_values, get_directive_values

from switchgear.api import customer_fields
from switchgear.api.plans.inputs import arguments_reader, keywords_builder
from switchgear.market.model.base import Word

_WRITTEN_AS_IS = {"String": str, "ID": str, "EsiId": str, "Duns": str, "Boolean": bool}


class Step(NamedTuple):
    key: str
    read: Callable[..., Any]
    """Takes the object, and also the run unless the field is only an attribute."""
    is_attribute: bool
    shape: "Shape"
    read_all: Callable[[list[Any], Any], list[Any]] | None = None
    """Takes many objects and the run. Only a field that waits for nothing, and can be read twice, has it."""


class _Collector(graphql.Visitor):
    """Notes the fields and the fragments that `@include` and `@skip` leave in."""

    def __init__(self, types: graphql.TypeInfo, variables: VariableValues) -> None:
        super().__init__()
        self._types, self._variables = types, variables
        self.selected: dict[str, set[str]] = defaultdict(set)
        self.spreads: set[str] = set()

    def enter_field(self, node: Any, *_: Any) -> Any:
        if self._is_left_out(node):
            return graphql.SKIP
        field = self._types.get_field_def()
        if field and (declared := field.extensions.get("strawberry-definition")):
            # Asked with an argument, a field may need more than it otherwise does.
            names = [f"{declared.python_name}({argument.name.value})" for argument in node.arguments or ()]
            self.selected[str(self._types.get_parent_type())].update([declared.python_name, *names])
        return None

    def enter_argument(self, *_: Any) -> Any:
        return graphql.SKIP

    def enter_inline_fragment(self, node: Any, *_: Any) -> Any:
        return graphql.SKIP if self._is_left_out(node) else None

    def enter_fragment_spread(self, node: Any, *_: Any) -> None:
        if not self._is_left_out(node):
            self.spreads.add(node.name.value)

    def _is_left_out(self, node: Any) -> bool:
        skip = get_directive_values(graphql.GraphQLSkipDirective, node, self._variables)
        include = get_directive_values(graphql.GraphQLIncludeDirective, node, self._variables)
        return bool((skip and skip["if"]) or (include and not include["if"]))


class Operation:
    def __init__(
        self,
        schema: GraphQLSchema,
        document: graphql.DocumentNode,
        node: graphql.OperationDefinitionNode,
        variables: VariableValues,
        *,
        is_single_use: bool,
    ) -> None:
        """The plan holds for any variables that give its conditions the same values. A single use has just these."""
        self._is_single_use = is_single_use
        kept = {name: value for name, value in variables.coerced.items() if is_single_use or isinstance(value, bool)}
        self._variables = VariableValues({}, kept)
        root = schema.get_root_type(node.operation)
        assert root
        self.schema, self.node, self.root = schema, node, root
        self._fragments = {
            each.name.value: FragmentDetails(each)
            for each in document.definitions
            if isinstance(each, graphql.FragmentDefinitionNode)
        }

    def selection(self) -> dict[str, set[str]]:
        """For each type, the Python names of the fields that are asked of it anywhere in the operation."""
        types = graphql.TypeInfo(self.schema)
        collect, seen = _Collector(types, self._variables), set[str]()
        unread: list[graphql.Node] = [self.node]
        while unread:
            graphql.visit(unread.pop(), graphql.TypeInfoVisitor(types, collect))
            unread += [self._fragments[name].definition for name in collect.spreads - seen]
            seen |= collect.spreads
        return dict(collect.selected)

    def root_steps(self) -> list[Step]:
        found = collect_fields(self.schema, self._fragments, self._variables, self.root, self.node)
        return [self._step(self.root, *each) for each in found.grouped_field_set.items()]

    def steps_below(self, parent: GraphQLObjectType, details: list[FieldDetails]) -> list[Step]:
        found = collect_subfields(self.schema, self._fragments, self._variables, self.node, parent, details)
        return [self._step(parent, *each) for each in found.grouped_field_set.items()]

    def _step(self, parent: GraphQLObjectType, key: str, details: list[FieldDetails]) -> Step:
        node = details[0].node
        field = self.schema.get_field(parent, node.name.value)
        assert field
        shape = Shape(self, field.type, details, f"{parent.name}.{node.name.value}")
        declared = field.extensions.get("strawberry-definition")
        if node.name.value == "__typename":
            name = parent.name
            return _plain(key, lambda _: name, shape)
        if declared is None:
            return Step(key, _introspecting(self.schema, field, node), False, shape)
        fixed = get_argument_values(field, node, self._variables) if self._is_single_use else None
        if customer_fields.holds_details(parent.name, node.name.value, field):
            guarded = parent.name, node.name.value, field
            if declared.base_resolver:
                return Step(key, customer_fields.gated(*guarded, _resolver(field, node)), False, shape)
            read = customer_fields.gated(*guarded, _attribute(declared.python_name))
            return Step(key, read, False, shape, customer_fields.gated_column(*guarded, declared.python_name))
        if declared.base_resolver is None:
            return _plain(key, attrgetter(declared.python_name), shape)
        return Step(key, _resolver(field, node, fixed), False, shape)


def _plain(key: str, read: Callable[[Any], Any], shape: "Shape") -> Step:
    return Step(key, read, True, shape, lambda sources, _: list(map(read, sources)))


def _introspecting(schema: GraphQLSchema, field: Any, node: graphql.FieldNode) -> Callable[[Any, Any], Any]:
    """graphql-core's own resolvers, which want only the schema of `info`."""
    info = SimpleNamespace(schema=schema)
    return lambda source, run: field.resolve(source, info, **get_argument_values(field, node, run.variables))


def _attribute(name: str) -> Callable[[Any, Any], Any]:
    return lambda source, _: getattr(source, name)


def _resolver(
    field: GraphQLField, node: graphql.FieldNode, fixed: dict[str, Any] | None = None
) -> Callable[[Any, Any], Any]:
    """Calls the field's function as Strawberry would. The run stands in for `info`."""
    declared = field.extensions["strawberry-definition"]
    resolver = declared.base_resolver
    call = getattr(resolver.wrapped_func, "__func__", resolver.wrapped_func)
    keywords, access = keywords_builder(field), declared.metadata.get("access")
    read_arguments = (lambda _: fixed) if fixed else arguments_reader(field, node)

    def with_arguments(source: Any, run: Any) -> Any:
        given = read_arguments(run.variables)
        if access is None:
            return call(source, run, **keywords(given))
        access.admit(run.context, given)
        return call(run, **keywords(given))

    if access or node.arguments:
        return with_arguments
    return call if resolver.info_parameter else lambda source, _: call(source)


class Shape:
    """What the document expects at one place: a leaf, a list, or an object."""

    def __init__(self, operation: Operation, expected: Any, details: list[FieldDetails], label: str) -> None:
        self._operation, self._details, self.label = operation, details, label
        self._type: Any = graphql.get_nullable_type(expected)
        self.steps: dict[type, list[Step]] = {}
        self.is_required = graphql.is_non_null_type(expected)
        self.item = Shape(operation, self._type.of_type, details, label) if graphql.is_list_type(self._type) else None
        self.serialize = self._type.coerce_output_value if graphql.is_leaf_type(self._type) else None
        enum = getattr(self._type, "wrapped_cls", object)
        written = enum if issubclass(enum, Word) else _WRITTEN_AS_IS.get(str(self._type))
        self.as_is = {written, None if self.is_required else NoneType}

    @property
    def nodes(self) -> list[graphql.FieldNode]:
        return [each.node for each in self._details]

    @cached_property
    def record(self) -> Callable[..., Any] | None:
        """Where every field has `read_all`, makes an object's result from their values. Only once it has steps."""
        steps = next(iter(self.steps.values()))
        if graphql.is_abstract_type(self._type) or not all(step.read_all and not step.shape.item for step in steps):
            return None
        keys = {f"field{index}": step.key for index, step in enumerate(steps)}
        return msgspec.defstruct("Record", list(keys), rename=keys, gc=False)

    def steps_for(self, value: Any) -> list[Step]:
        """An interface has steps for each class that turns up."""
        if (steps := self.steps.get(type(value))) is None:
            schema, concrete = self._operation.schema, self._type
            if graphql.is_abstract_type(concrete):
                concrete = schema.type_map[value.__strawberry_definition__.name]
                if not schema.is_sub_type(self._type, concrete):
                    raise TypeError(f"{self.label} cannot be a {concrete}.")
            steps = self.steps[type(value)] = self._operation.steps_below(concrete, self._details)
        return steps
