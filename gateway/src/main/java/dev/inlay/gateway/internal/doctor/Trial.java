package dev.inlay.gateway.internal.doctor;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.config.SecretMask;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.MalformedJsonException;
import dev.inlay.model.Percent;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientResponse;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One request that the doctor sends through the engine: the response that a caller would get, and the calls behind it. */
final class Trial implements RequestListener {
    private static final int MAX_ERROR_BYTES = 16 * 1024;

    /** A call that got no 2xx response. Its status is 0 if it got none at all. */
    record FailedCall(CallInfo call, int status) {
        @Override
        public String toString() {
            return call.method() + " " + call.shown() + (status == 0 ? " got no response" : " answered " + status);
        }
    }

    private final String target;
    private final SecretMask secrets;
    private final AtomicInteger calls = new AtomicInteger();
    private final AtomicInteger furtherPages = new AtomicInteger();
    private final List<FailedCall> failed = new CopyOnWriteArrayList<>();
    private volatile int status;
    private volatile String partial = "";
    private volatile String detail = "";

    Trial(String target, SecretMask secrets) {
        this.secrets = secrets;
        this.target = target;
    }

    @Override
    public CallListener callStarted(CallInfo call, MultiMap headers) {
        calls.incrementAndGet();
        if (call.kind() != Kind.FORWARD && call.keys() == 0) {
            furtherPages.incrementAndGet();
        }
        return (outcome, answered, nanos) -> {
            if (outcome != Outcome.DROPPED && answered / 100 != 2) {
                failed.add(new FailedCall(call, answered));
            }
        };
    }

    /** Reads the response to its end, and keeps only an error's body. */
    Future<Void> read(HttpClientResponse response) {
        status = response.statusCode();
        partial = requireNonNullElse(response.getHeader("Inlay-Partial"), "");
        Buffer error = Buffer.buffer();
        response.handler(chunk -> {
            if (status >= 400 && error.length() < MAX_ERROR_BYTES) {
                error.appendBuffer(chunk);
            }
        });
        return response.end().onSuccess(ended -> detail = message(error));
    }

    @Nullable
    Void brokeOff(Throwable failure) {
        status = 0;
        detail = String.valueOf(failure.getMessage());
        return null;
    }

    /** The sentence that names the cause, wherever the dialect's errors have it. */
    private static String message(Buffer error) {
        try {
            Json body = Json.parse(error.getBytes());
            return Stream.of("detail", "error.message", "message", "userMessage", "detail.msg")
                    .flatMap(path -> JsonPath.of(path).all(body).stream())
                    .filter(Json::isString)
                    .map(Json::text)
                    .findFirst()
                    .orElse("");
        } catch (MalformedJsonException notJson) {
            return "";
        }
    }

    /** The response's status; 0 if it broke off. */
    int status() {
        return status;
    }

    int calls() {
        return calls.get();
    }

    /** Whether a caller would get all that there is. With {@code on-error: omit}, an absent entity is no failure. */
    boolean succeeded() {
        return status / 100 == 2 && !partial.matches(".*=(?!404|410)\\d{3}.*");
    }

    /** Whether it ran into this limit, such as {@code max-calls}. */
    boolean exceeded(String limit) {
        return (status == 422 || status == 504) && detail.contains(limit);
    }

    /** Whether it spent most of its calls on the further pages of lists. */
    boolean keptPaging() {
        return furtherPages.get() > calls.get() / 2;
    }

    /** Whether the plugin could not read the service's response, which therefore went to the caller unchanged. */
    boolean wasNotComposed(String plugin) {
        return partial.equals(plugin + "=502") && calls.get() == 1;
    }

    /** The route's own call, if it failed. */
    Optional<FailedCall> failedForward() {
        return failed.stream().filter(each -> each.call.kind() == Kind.FORWARD).findFirst();
    }

    /** The first failed call that says more than that an entity is absent. */
    Optional<FailedCall> failedCall() {
        return failed.stream()
                .filter(each -> each.status != 404 && each.status != 410)
                .findFirst();
    }

    /** What a caller would get, as a clause. */
    String outcome() {
        return "GET " + Percent.decode(target) + " through the gateway "
                + (status == 0 ? "broke off" : "answered " + status)
                + (partial.isEmpty() ? "" : " with Inlay-Partial: " + partial)
                + (detail.isEmpty() ? "" : ": " + detail)
                + failedCall()
                        .map(call -> " (" + secrets.hide(call.toString()) + ")")
                        .orElse("");
    }
}
