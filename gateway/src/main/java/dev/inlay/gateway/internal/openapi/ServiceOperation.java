package dev.inlay.gateway.internal.openapi;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.function.Supplier;

/**
 * One operation of a service.
 *
 * @param method in capitals
 * @param path its template, below the service's {@code url}
 * @param description gives a new copy of it as an OpenAPI 3.1 operation
 */
record ServiceOperation(String method, String path, Supplier<ObjectNode> description) {}
