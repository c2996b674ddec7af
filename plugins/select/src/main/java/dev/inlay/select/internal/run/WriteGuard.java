package dev.inlay.select.internal.run;

import dev.inlay.model.Query;
import dev.inlay.select.internal.syntax.PostgrestErrors;
import dev.inlay.spi.Request;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Refuses the writes whose meaning depends on a PostgREST feature, because a service that ignored the feature would do
 * something else than the caller asked for.
 *
 * @param serviceObeys the option {@code write-filters}, which says that the service has those features
 * @param leftToService the option {@code leave}
 */
record WriteGuard(boolean serviceObeys, Set<String> leftToService) {
    private static final Pattern UPSERT = Pattern.compile("(?i)(^|[,;\\s])resolution\\s*=");
    private static final Pattern ROLLBACK = Pattern.compile("(?i)(^|[,;\\s])tx\\s*=\\s*\"?rollback");

    /** Refuses a filter, order or limit of the top level. */
    void checkNarrowing(Query.Parameter parameter) {
        if (!serviceObeys) {
            throw PostgrestErrors.invalid(
                    "'" + parameter.name() + "' cannot narrow a write on this route",
                    "a service that ignored it would change every row; write to the row's own URL");
        }
    }

    /** Refuses an upsert, a rollback and a query plan. */
    void checkOptions(Request request) {
        if (serviceObeys) {
            return;
        }
        String prefer = request.header("Prefer");
        if ((prefer != null && UPSERT.matcher(prefer).find())
                || (request.query().get("on_conflict") != null && !leftToService.contains("on_conflict"))) {
            throw PostgrestErrors.invalid(
                    "An upsert is not possible on this route",
                    "a service that ignored 'Prefer: resolution' and 'on_conflict' would insert a duplicate");
        }
        if (prefer != null && ROLLBACK.matcher(prefer).find()) {
            throw PostgrestErrors.invalid(
                    "A rollback is not possible on this route",
                    "a service that ignored 'Prefer: tx=rollback' would commit the write");
        }
        if (AcceptHeader.parse(request.header("Accept")).asksForPlan()) {
            throw Preferences.notAcceptable("a service that ignored the request for a plan would carry out the write");
        }
    }
}
