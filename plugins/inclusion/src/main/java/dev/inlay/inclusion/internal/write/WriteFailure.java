package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.journal.WriteState;
import dev.inlay.inclusion.internal.payload.JsonObjects;
import dev.inlay.json.Json;
import dev.inlay.json.JsonName;
import dev.inlay.json.Splice;
import dev.inlay.model.Service;
import dev.inlay.spi.Answer;
import dev.inlay.spi.Reply;
import dev.inlay.spi.Unanswered;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The reason that a compound write failed, from which the caller's error response is built. */
final class WriteFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;
    private final transient @Nullable Reply reply;

    WriteFailure(int status, String message, @Nullable Reply reply) {
        super(message, null, false, false);
        this.status = status;
        this.reply = reply;
    }

    /** Creates the failure for an upstream response with an unsuccessful status. */
    static WriteFailure of(String what, Service service, Reply reply) {
        return new WriteFailure(
                reply.status() / 100 == 4 ? reply.status() : 502,
                what + " failed: the service '" + service + "' answered " + status(reply),
                reply);
    }

    /** Returns a response's status for a message, with the reason if it is a 2xx that counts as a failure. */
    static String status(Reply reply) {
        boolean reported = reply.status() / 100 == 2 && !reply.isSuccess();
        return reply.status() + (reported ? " with a body that 'error' marks as a failure" : "");
    }

    static WriteFailure of(String what, Unanswered unanswered) {
        return new WriteFailure(unanswered.status(), what + " failed. " + unanswered.detail(), null);
    }

    String sentence() {
        return requireNonNull(getMessage());
    }

    /** Returns an earlier {@link #response} as it would be with another outcome. */
    static Answer restate(Answer earlier, WriteState outcome) {
        Json body = Json.of(earlier.body());
        String message = JsonObjects.text(body, "userMessage");
        String outdated = whatIsLeft(WriteState.of(JsonObjects.text(body, "outcome")));
        String cause =
                message.endsWith(outdated) ? message.substring(0, message.length() - outdated.length()) : message + " ";
        Splice present = new Splice(body)
                .put(body, JsonName.of("userMessage"), Json.string(cause + whatIsLeft(outcome)))
                .put(body, JsonName.of("outcome"), Json.string(outcome.label()));
        return new Answer(earlier.status(), earlier.headers(), present, false);
    }

    /** Stored responses end in these sentences, and {@link #restate} looks for them there. */
    private static String whatIsLeft(WriteState outcome) {
        return switch (outcome) {
            case ROLLED_BACK -> "Nothing was changed.";
            case ROLLBACK_PENDING -> "Some steps are not undone yet; the gateway keeps trying.";
            case ROLLBACK_FAILED -> "Some steps could not be undone; an operator must look.";
            default -> "It is not known whether all is undone; an operator must look.";
        };
    }

    Answer response(String transaction, WriteState outcome) {
        Answer response = Answer.of(status, out -> {
            out.beginObject().name("status").value(status);
            out.name("userMessage").value(sentence() + ". " + whatIsLeft(outcome));
            out.name("cause").value(cause());
            out.name("transaction").value(transaction).name("outcome").value(outcome.label());
            out.endObject();
        });
        for (String name : List.of("WWW-Authenticate", "Retry-After")) {
            if (reply != null && reply.headers().contains(name)) {
                response = response.withHeader(
                        name, String.join(", ", reply.headers().getAll(name)));
            }
        }
        return response;
    }

    private @Nullable Json cause() {
        if (reply == null || reply.json() != null) {
            return reply == null ? null : reply.json();
        }
        String text = reply.text();
        return text.isEmpty() ? null : Json.string(text);
    }
}
