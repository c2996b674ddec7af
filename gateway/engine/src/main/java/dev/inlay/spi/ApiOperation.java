package dev.inlay.spi;

import dev.inlay.json.Json;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One operation of the gateway's OpenAPI document, to which a plugin adds what it accepts and returns. It starts as the
 * service describes it. Schemas are JSON Schema 2020-12. The gateway implements this interface.
 */
public interface ApiOperation {
    /** The status that stands for every error, in {@link #error}. */
    int ANY_ERROR = 0;

    /** The HTTP method, in capitals. */
    String method();

    /** The document's schemas, and the means to derive others from them. */
    ApiSchemas schemas();

    /** Adds an optional query parameter, in place of any of the service's with that name. */
    void queryParameter(String name, String description, Json schema);

    /** Adds an optional request header. */
    void requestHeader(String name, String description);

    /** Adds a header to the successful responses. */
    void responseHeader(String name, String description);

    /** Changes the schema of the JSON request body, if the operation has one. */
    void editRequestBody(UnaryOperator<Json> edit);

    /** Changes the schema of the rows, or of the single entity, wherever the route's envelope puts them in a response. */
    void editRows(UnaryOperator<Json> edit);

    /**
     * Adds an optional member to the root of the successful responses.
     *
     * @param wrapper if the body is a bare array, the plugin returns an object that has the array under this name. It is
     *     null if the plugin leaves arrays alone
     */
    void bodyMember(String name, Json schema, @Nullable String wrapper);

    /** Adds a body that the error with this status may have, beside those of the service and of the gateway. */
    void error(int status, String mediaType, Json schema);
}
