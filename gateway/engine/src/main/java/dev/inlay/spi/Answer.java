package dev.inlay.spi;

import dev.inlay.json.JsonContent;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The response that an {@link Operation} produces for the caller.
 *
 * @param status 0 for the status of the forwarded response
 * @param headers override the engine's headers, and an empty value removes one. {@code Link} replaces only the
 *     service's pagination links
 * @param composed whether it is made from the forwarded response, whose headers it then takes over
 */
public record Answer(int status, Map<String, String> headers, JsonContent body, boolean composed) {
    /** The forwarded response, with this body in place of its own. */
    public static Answer composed(JsonContent body) {
        return new Answer(0, Map.of(), body, true);
    }

    /** A response that stands alone. A {@code Location} at the route's service is made to point at the gateway. */
    public static Answer of(int status, JsonContent body) {
        return new Answer(status, Map.of(), body, false);
    }

    /** This response, with another status. */
    public Answer withStatus(int other) {
        return new Answer(other, headers, body, composed);
    }

    /** This response, with a header set; an empty value removes it, and each line of a value is a header of its own. */
    public Answer withHeader(String name, String value) {
        Map<String, String> more = new LinkedHashMap<>(headers);
        more.put(name, value);
        return new Answer(status, more, body, composed);
    }
}
