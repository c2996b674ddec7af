package dev.inlay.gateway.internal.doctor;

import dev.inlay.internal.paging.ErrorRule;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import java.util.Map;
import java.util.Optional;

/** Looks in a 2xx response for the usual signs of a failure, which the gateway needs {@code error} to know. */
record ErrorCheck(Report report) {
    /** Reports such a sign, and says whether there was one. Use it on a response that lacks the rows it should have. */
    boolean findsError(ConfigLocation location, ProbeResult result) {
        Optional<String> setting = ResponseHints.members(result.first).entrySet().stream()
                .flatMap(member -> setting(member, result.first).stream())
                .findFirst();
        setting.ifPresent(value -> report.fault(
                location.of("error"),
                location.name() + ": " + result.call + " answered " + result.status
                        + " with what looks like an error, which the gateway would take for data",
                "set 'error: " + value + "', and see why the service refuses that call"));
        return setting.isPresent();
    }

    private static Optional<String> setting(Map.Entry<String, Json> member, Json body) {
        String path = member.getKey();
        String value = member.getValue().text();
        if ((path.matches("(?i)(.*\\.)?(ok|success)") && value.equals("false"))
                || (path.matches("(?i)(.*\\.)?(status|result|stat)") && value.matches("(?i)error|fail(ed|ure)?"))) {
            return Optional.of("{" + path + ": " + value + "}");
        }
        return path.matches("(?i)(.*\\.)?(errors?|fault|err(or)?[_-]?(code|message|msg))")
                        && new ErrorRule.NonEmpty(JsonPath.of(path)).matches(body)
                ? Optional.of(path)
                : Optional.empty();
    }
}
