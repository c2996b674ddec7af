package dev.inlay.select.internal.syntax;

import java.util.List;

/**
 * One parsed filter, order, limit or offset parameter. It applies to the embed at {@code path}, or to the top level if
 * the path is empty.
 */
public sealed interface Clause {
    List<String> path();

    record Filter(List<String> path, Condition condition) implements Clause {}

    record Order(List<String> path, List<Ordering> terms) implements Clause {}

    record Limit(List<String> path, long rows) implements Clause {}

    record Offset(List<String> path, long rows) implements Clause {}
}
