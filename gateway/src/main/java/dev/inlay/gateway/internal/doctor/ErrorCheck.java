package dev.inlay.gateway.internal.doctor;

import dev.inlay.gateway.internal.discovery.ResponseHints;
import java.util.Optional;

/** Looks in a 2xx response for the usual signs of a failure, which the gateway needs {@code error} to know. */
record ErrorCheck(Report report) {
    /** Reports such a sign, and says whether there was one. Use it on a response that lacks the rows it should have. */
    boolean findsError(ConfigLocation location, ProbeResult result) {
        Optional<String> setting = ResponseHints.error(result.first);
        setting.ifPresent(value -> report.fault(
                location.of("error"),
                location.name() + ": " + result.call + " answered " + result.status
                        + " with what looks like an error, which the gateway would take for data",
                "set 'error: " + value + "', and see why the service refuses that call"));
        return setting.isPresent();
    }
}
