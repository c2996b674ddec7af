package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.journal.WriteState;
import dev.inlay.json.Json;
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
                what + " failed: the service '" + service + "' answered " + reply.status(),
                reply);
    }

    static WriteFailure of(String what, Unanswered unanswered) {
        return new WriteFailure(unanswered.status(), what + " failed. " + unanswered.detail(), null);
    }

    String sentence() {
        return requireNonNull(getMessage());
    }

    Answer response(String transaction, WriteState outcome) {
        String left = switch (outcome) {
            case ROLLED_BACK -> "Nothing was changed.";
            case ROLLBACK_PENDING -> "Some steps are not undone yet; the gateway keeps trying.";
            case ROLLBACK_FAILED -> "Some steps could not be undone; an operator must look.";
            default -> "It is not known whether all is undone; an operator must look.";
        };
        Answer response = Answer.of(status, out -> {
            out.beginObject().name("status").value(status);
            out.name("userMessage").value(sentence() + ". " + left);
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
