package dev.inlay.internal.paging;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Envelope;
import dev.inlay.model.Service;
import dev.inlay.spi.Problem;

/** The envelope key {@code error}: how a service reports a failure in the body of a 2xx response. */
public sealed interface ErrorRule {
    /** Whether a 2xx body reports a failure. An array never does, since it is its own rows. */
    static boolean reportsFailure(Envelope envelope, Json body) {
        ErrorRule rule = envelope.extensions().get(ErrorRule.class);
        return rule != null && body.isObject() && rule.matches(body);
    }

    /** The error for such a response, to a call described as "a lookup of 'users'". It repeats none of the body. */
    static Problem failure(Service service, String call) {
        return new Problem(
                502, "The service '" + service + "' answered " + call + " with a body that 'error' marks as a failure");
    }

    boolean matches(Json body);

    /** A failure has anything at this path but null, false, zero, or an empty string, array or object. */
    record NonEmpty(JsonPath path) implements ErrorRule {
        @Override
        public boolean matches(Json body) {
            Json value = path.get(body);
            return value != null ? !isEmpty(value) : !path.all(body).stream().allMatch(NonEmpty::isEmpty);
        }

        private static boolean isEmpty(Json value) {
            if (value.isObject() || value.isArray()) {
                return value.children().isEmpty();
            }
            return value.isString() ? value.length() == 2 : value.text().matches("null|false|-?0(\\.0+)?([eE].*)?");
        }
    }

    /** A failure has all of these values. */
    record Matching(FieldValues values) implements ErrorRule {
        @Override
        public boolean matches(Json body) {
            return values.areIn(body);
        }
    }
}
