"""What a valid document could cost: the values in its result, were every page full."""

from graphql import (
    DocumentNode,
    FieldNode,
    FragmentDefinitionNode,
    FragmentSpreadNode,
    GraphQLField,
    GraphQLSchema,
    InlineFragmentNode,
    IntValueNode,
    OperationDefinitionNode,
    SelectionSetNode,
    get_named_type,
    get_nullable_type,
    is_list_type,
)

from switchgear.store.paging import MAX_PAGE_SIZE

USUAL_LIST_LENGTH = 3


def estimate(schema: GraphQLSchema, document: DocumentNode) -> int:
    """Of its dearest operation."""
    fragments = {each.name.value: each for each in document.definitions if isinstance(each, FragmentDefinitionNode)}

    def cost(selections: SelectionSetNode | None, type_name: str, page: int | None) -> int:
        total = 0
        for node in selections.selections if selections else ():
            if isinstance(node, FieldNode):
                total += cost_of_field(
                    node, getattr(schema.type_map[type_name], "fields", {}).get(node.name.value), page
                )
                continue
            fragment = fragments[node.name.value] if isinstance(node, FragmentSpreadNode) else node
            assert isinstance(fragment, FragmentDefinitionNode | InlineFragmentNode)
            condition = fragment.type_condition.name.value if fragment.type_condition else type_name
            total += cost(fragment.selection_set, condition, page)
        return total

    def cost_of_field(node: FieldNode, field: GraphQLField | None, page: int | None) -> int:
        """`page` is the size that the field above asked for, which the first list below it takes."""
        if field is None:
            return 1
        own_page, named = _page_size(node, field), get_named_type(field.type).name
        if not is_list_type(get_nullable_type(field.type)):
            return 1 + cost(node.selection_set, named, own_page)
        return 1 + (own_page or page or USUAL_LIST_LENGTH) * cost(node.selection_set, named, None)

    operations = (each for each in document.definitions if isinstance(each, OperationDefinitionNode))
    return max((cost(each.selection_set, each.operation.value.title(), None) for each in operations), default=0)


def _page_size(node: FieldNode, field: GraphQLField) -> int | None:
    if "first" not in field.args:
        return None
    given = next((each.value for each in node.arguments or () if each.name.value == "first"), None)
    return min(max(int(given.value), 1), MAX_PAGE_SIZE) if isinstance(given, IntValueNode) else MAX_PAGE_SIZE
